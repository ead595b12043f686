"""The plants, and who may do what in this one."""

from planner.runs import Role
from planner.ui import visitor
from planner.ui.admin.people import show_people
from planner.ui.admin.plant_list import show_plants
from planner.ui.page import page

with page("Plants", needs=Role.ADMIN):
    show_plants(visitor.plant())
    if visitor.has_sign_in():
        show_people(visitor.plant())
