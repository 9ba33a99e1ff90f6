"""Starts a program, prints the message box that it shows, and closes that. For Windows."""

import ctypes
import subprocess
import sys
import time
from ctypes.wintypes import HWND

PATIENCE_SECONDS = 120
DIALOG_CLASS = "#32770"
TEXT_CONTROL = 0xFFFF
GET_TEXT = 0x0D
CLOSE = 0x10

user = ctypes.windll.user32
user.FindWindowW.restype = user.GetDlgItem.restype = HWND
with subprocess.Popen(sys.argv[1:]) as program:
    deadline = time.monotonic() + PATIENCE_SECONDS
    text = ctypes.create_unicode_buffer(2000)
    while not text.value:
        if program.poll() is not None or time.monotonic() > deadline:
            program.kill()
            sys.exit("It showed no message.")
        time.sleep(0.5)
        if box := user.FindWindowW(DIALOG_CLASS, "Ink Planner"):
            control = user.GetDlgItem(HWND(box), TEXT_CONTROL)
            user.SendMessageW(HWND(control), GET_TEXT, len(text), text)
    user.PostMessageW(HWND(box), CLOSE, 0, 0)
print(text.value)
sys.exit(0 if "The log is" in text.value else "It does not name the log.")
