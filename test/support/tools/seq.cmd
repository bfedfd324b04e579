@node "%~dp0tools.cjs" seq %*
