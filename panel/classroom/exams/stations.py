"""The stations and topics that an exam can be generated for."""

from http import HTTPStatus

from panel.classroom.offers import ExerciseOffers
from panel.classroom.records import ExamChoice, ExamOrder, Json, Mode
from panel.classroom.refusal import ClassRefusedError
from panel.classroom.station_choices import StationChoice, station_choices
from panel.i18n.language import translate
from state_machines.texts import say


class ExamStations:
    """The generator is imported only when it is asked about: start-up time counts."""

    def __init__(self, exercises: ExerciseOffers, classes_own: StationChoice | None) -> None:
        self._exercises = exercises
        self._classes_own = classes_own
        self._topics: dict[str, list[str]] = {}

    def described(self, language: str) -> list[Json]:
        from panel.exercises.generation.exam import TOPICS

        return [
            {
                "id": station.id,
                "name": station.file.name,
                "file": station.key if station.files else None,
                "topics": [{"id": topic, "label": translate(TOPICS[topic], language)} for topic in topics],
            }
            for station in self.all().values()
            if (topics := self._topics_at(station))
        ]

    def all(self) -> dict[str, StationChoice]:
        return station_choices(self._exercises, self._classes_own)

    def get(self, station_id: str) -> StationChoice:
        if station := self.all().get(station_id):
            return station
        raise ClassRefusedError(
            say("That station is no longer on offer. Choose another."), HTTPStatus.NOT_FOUND
        )

    def order(self, choice: ExamChoice, mode: Mode) -> ExamOrder:
        station = self.get(choice.station)
        topics = self._topics_at(station)
        if not topics:
            raise ClassRefusedError(say("An exam needs a station with a crossing or a VNPN."))
        if choice.topic not in (None, *topics):
            text = say("This station has nothing for that topic. Choose one of: {topics}.")
            raise ClassRefusedError(text, topics=", ".join(topics))
        return ExamOrder(choice=choice, mode=mode, station_name=station.key, station_content=station.content)

    def _topics_at(self, station: StationChoice) -> list[str]:
        from panel.exercises.generation.exam import topics_of

        if station.id not in self._topics:
            self._topics[station.id] = topics_of(station.file)
        return self._topics[station.id]
