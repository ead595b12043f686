@echo off
rem Double-click to start the dashboard on Windows. Closing this window stops it.
setlocal
rem The name python may be only a link to the Microsoft Store, so each is tried first.
for %%P in ("py -3" "python" "python3") do (
    %%~P -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1 && (
        set "PLANNER_PYTHON=%%~P"
        goto start
    )
)
echo The planner needs Python 3.11 or newer. Install it from python.org, then start this again.
pause
exit /b 1

:start
%PLANNER_PYTHON% "%~dp0run.py" %*
set "STATUS=%ERRORLEVEL%"
if not "%STATUS%"=="0" pause
exit /b %STATUS%
