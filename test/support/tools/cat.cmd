@node "%~dp0tools.cjs" cat %*
