from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from dashboard.page.late_downloads import LatestMakers


def test_a_click_from_before_a_redraw_gets_the_latest_file_of_its_own_button():
    storage = MemoryMediaFileStorage("/media")
    manager = MediaFileManager(storage)
    makers = LatestMakers(manager)
    clicked = makers.add(lambda: b"old map", "text/plain", "1", element_id="map")
    makers.add(lambda: b"new map", "text/plain", "1", element_id="map")
    makers.add(lambda: b"workbook", "text/plain", "2", element_id="workbook")
    manager.remove_orphaned_files()
    assert storage.get_file(makers.execute(clicked).rpartition("/")[2]).content == b"new map"
