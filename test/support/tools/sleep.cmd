@node "%~dp0tools.cjs" sleep %*
