@node "%~dp0tools.cjs" sort %*
