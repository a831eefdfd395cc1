"""How long one vehicle takes on each link and turn, in milliseconds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, FloatArray, IntArray, Mask, ints
from planner.engine.streets.network import BIKE, CAR, FOOT
from planner.engine.structures.buffers import NEVER
from planner.model.roads import Passage, Roads, WayType

BIKE_KMH, ANY_STRESS = 15.0, 4
PUSHING_KMH, STEPS_KMH = 4.0, 1.5
DISMOUNT_SECONDS = 10
SIGNAL_SECONDS = 8
U_TURN_SECONDS = 20
RIGHT_ANGLE_SECONDS = {CAR: 6, BIKE: 3}  # other turns take time in proportion to their angle
STRAIGHT_DEGREES = 30
MAX_LINK_TIME = 1 << 26  # 18 hours, so that sums fit 32 bits


class Profile(NamedTuple):
    mode: int  # BIKE or CAR
    bike_stress: int = ANY_STRESS
    bike_kmh: float = BIKE_KMH


class Costs:
    def __init__(self, roads: Roads, profile: Profile) -> None:
        self._roads, self._profile, streets = roads, profile, roads.streets
        access = np.zeros(len(streets.arc_edge), dtype=np.uint8)
        access[streets.arc_edge] = streets.arc_access
        self.is_ridden: Mask = access & profile.mode != 0  # by link, as is the next
        self.is_open = self.is_ridden
        if profile.mode == BIKE:
            self.is_ridden = self.is_ridden & (roads.stress <= profile.bike_stress)
            self.is_open = self.is_ridden | (access & FOOT != 0)

    def link_times(self) -> IntArray:
        streets = self._roads.streets
        centimetres = streets.along[streets.first_point[1:] - 1].repeat(2)
        times = np.rint(36.0 * centimetres / np.where(self.is_open, self._kmh(), 1))
        return ints(np.where(self.is_open, np.clip(times, 1, MAX_LINK_TIME), NEVER))

    def _kmh(self) -> FloatArray:
        roads, labels = self._roads, self._roads.labels
        if self._profile.mode == CAR:
            return roads.car_kmh.astype(float)
        is_steps = labels.way_type[labels.of_roads[roads.streets.first_point[:-1]]] == WayType.STEPS
        pushing = np.where(is_steps, STEPS_KMH, PUSHING_KMH).repeat(2)
        riding = (self._profile.bike_kmh / 100 * roads.bike_percent).repeat(2)
        return np.where(self.is_ridden, np.maximum(riding, pushing), pushing)

    def may_pass(self, junction: Array) -> Mask:
        barred = Passage.NO_CAR if self._profile.mode == CAR else Passage.NO_BIKE
        passes: Mask = self._roads.passage[junction] & barred.value == 0
        return passes

    def turn_times(self, before: Array, after: Array, has_choice: Mask) -> IntArray:
        """From link to link. Where there is no choice, a turn is only a bend."""
        roads = self._roads
        junction = roads.streets.edge_ends.ravel()[after]
        angle = np.abs((roads.bearing[after] - roads.bearing[before ^ 1]) % 360 - 180)
        is_turn = has_choice & (angle > STRAIGHT_DEGREES)
        seconds = RIGHT_ANGLE_SECONDS[self._profile.mode] / 90 * angle * is_turn
        seconds += SIGNAL_SECONDS * (roads.passage[junction] & Passage.SIGNALS.value != 0)
        if self._profile.mode == BIKE:
            dismounts = ~self.is_ridden[after] | self._is_pushed_through()[junction]
            seconds += DISMOUNT_SECONDS * (self.is_ridden[before] & dismounts)
        return ints(np.rint(1000 * np.where(after == before ^ 1, U_TURN_SECONDS, seconds)))

    def _is_pushed_through(self) -> Mask:
        """By junction: it has a barrier, or it has a road with too much stress and no signals."""
        roads = self._roads
        is_pushed = np.zeros(len(roads.passage), dtype=bool)
        is_stressful = roads.stress.reshape(-1, 2).max(axis=1) > self._profile.bike_stress
        is_pushed[roads.streets.edge_ends[is_stressful]] = True
        is_pushed &= roads.passage & Passage.SIGNALS.value == 0
        is_pushed |= roads.passage & Passage.DISMOUNT.value != 0
        return is_pushed
