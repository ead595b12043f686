"""Managing plants and their people, as the person whom the list was opened for."""

from planner.runs import PlantList, Role
from planner.runs.plant_admin import Plants


def add(plants: PlantList, name: str) -> int:
    return _admin(plants).add(name)


def rename(plants: PlantList, plant: int, name: str) -> None:
    _admin(plants).rename(plant, name)


def set_closed(plants: PlantList, plant: int, is_closed: bool) -> None:
    _admin(plants).set_closed(plant, is_closed)


def set_role(plants: PlantList, plant: int, who: str, role: Role) -> str:
    return _admin(plants).set_role(plant, who, role)


def remove_member(plants: PlantList, plant: int, who: str) -> None:
    _admin(plants).remove_member(plant, who)


def set_needs_sign_in(plants: PlantList, is_needed: bool) -> None:
    _admin(plants).set_needs_sign_in(is_needed)


def _admin(plants: PlantList) -> Plants:
    return Plants(plants.home, plants.person)
