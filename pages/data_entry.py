from roster_core.dashboard.shell import show_page
from roster_core.dashboard.views.data_entry import data_entry

show_page("data_entry", data_entry)
