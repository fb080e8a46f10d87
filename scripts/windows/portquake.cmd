@echo off
rem With no words this starts Portquake and opens the browser. With words it is the portquake command.
setlocal
set "PORTQUAKE_PYTHON=%~dp0python\python.exe"
if not exist "%PORTQUAKE_PYTHON%" goto packed
if not "%~1"=="" goto command

title Portquake
echo Portquakeを起動しています。 Starting Portquake...
"%PORTQUAKE_PYTHON%" "%~dp0app\launch.py" serve --open
rem Keep the window, so that the cause can be read.
if errorlevel 1 pause
exit /b

:command
"%PORTQUAKE_PYTHON%" "%~dp0app\launch.py" %*
exit /b %errorlevel%

:packed
echo 先にzipファイルをすべて展開してください。 Extract the whole zip file first.
pause
exit /b 1
