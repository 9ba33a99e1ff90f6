<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-inkplan">
    <comment>Ink Planner plant</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="ink-planner"/>
    <glob pattern="*.inkplan"/>
  </mime-type>
</mime-info>
