@node "%~dp0tools.cjs" printf %*
