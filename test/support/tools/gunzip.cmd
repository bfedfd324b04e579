@node "%~dp0tools.cjs" gunzip %*
