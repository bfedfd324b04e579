@node "%~dp0tools.cjs" yes %*
