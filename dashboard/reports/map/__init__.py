"""The interactive map. Python describes a scene as JSON; the files in `script/` draw it with Leaflet."""
