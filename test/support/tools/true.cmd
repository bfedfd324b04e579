@node "%~dp0tools.cjs" true %*
