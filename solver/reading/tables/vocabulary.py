"""Words in the tables that people make, in the commonest languages.

They are evidence beside the cells themselves: a table in any other language is read by its
structure, or becomes a question.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from solver.networks.spelling import folded
from solver.reading.numerals import is_missing, is_number, number

_NAME = "name|nom|prenom|nombre|nome|naam|namn|navn|nimi|imie|isim|jmeno|vorname|имя|фио|label"
_NAMES = re.compile(f"({_NAME})s?|姓名|名前|氏名")
_PEOPLE = re.compile(
    f"({_NAME}|student|pupil|friend|person|people|user|member|respondent|nomin\\w+|author|node|"
    "vertex|actor|who|whom|ego|alter|child|parent|kid|classmate|colleague|peer|partner|buddy|mate|"
    "choice|chooser|chosen|pick|advis[eo]r|mentor|manager|boss|employee|participant|player|contact|"
    "helper|asker|collaborator|neighbou?r|schuler(in)?|freund(in|e)?|wahl|eleve|amie?|choix|copain|camarade|"
    "alumn[oa]|amig[oa]|estudiante|companer[oa]|eleccion|alun[oa]|amic[oia]|studente|alunn[oa]|"
    "scelta|leerling|vriend(in|en)?|keuze|elev|kompis|venn?|uczen|przyjaciel|kolega|oppilas|"
    "kaveri|ystava|ogrenci|arkadas|друг|друзья|ученик|выбор)s?|.*(姓名|名前|朋友|友達|学生)"
)
_TRAITS = re.compile(
    "class(room)?|wave|group|year|age|gender|sex|school|team|round|term|cohort|room|department|"
    "dept|session|period|semester|section|phase|klasse?|classe|clase|curso|turma|klas|klasa|welle|"
    "vague|ola|oleada|onda|ronde|runde|ronda|gruppe|groupe|grupo|gruppo|groep|edad|eta|idade|"
    "leeftijd|geschlecht|sexe|sexo|genero|jahr|annee|класс|группа|волна|возраст|пол|班级|性别"
)
_EVENTS = re.compile(
    "(event|meeting|club|course|project|movie|film|paper|board|committee|company|organi[sz]ation)s?"
)
_AMOUNTS = re.compile(
    "weights?|strength|closeness|close|often|intensity|hours|minutes|times|score|rating|count|"
    "frequency|messages|calls|emails|amount|gewicht|starke|stunden|anzahl|poids|heures|peso|horas"
)
_AGAINST = re.compile(
    r"\b(dislik\w+|hate[sd]?|enem(y|ies)|enmity|avoid\w*|reject\w*|neg(ative)?|rival\w*|foes?|"
    r"conflicts?|bull(y|ies|ied)|[dm]istrust\w*|worst|hostil\w+|oppos(e[sd]?|ition)|antagon\w+|"
    r"(?<!at )least|(not|don t|dont|never) (\w+ )?(like|trust|want|get|sit|work|play|choose)|"
    r"rather not|ungern|nicht (gern|neben|mit)\w*|feinde?|ennemis?|rejets?|le moins|aimes? pas|"
    r"rechaz\w+|enemig\w+|menos te|no te gusta\w*|nao gosta\w*|liever niet|не (хо|нрав)\w+)\b"
)
_REPLY = re.compile(
    r"(in)?repl(y|ied|ies)\w*|mention\w*|retweet\w*|rt|quoted?|parent|respon(ds|se)"
)
_AUTHOR = re.compile(
    r"(comment|post|tweet|from)?(author|user|screen|poster|commenter|handle|account)(screen)?(name|id)?"
)
_FURTHER = re.compile("else|others?|another|more|further|additional|weitere|autres?|otr[oa]s?")
_ORDINALS = re.compile(
    "first|second|third|fourth|fifth|sixth|best|closest|next|other|another|one|two|three|four|five|"
    "st|nd|rd|th|(erst|zweit|dritt|viert|funft|best)e[rs]?|premiere?|deuxieme|troisieme|"
    "quatrieme|meilleure?|er|ere|eme|(primer|segund|tercer|cuart|quint|primeir|terceir|prim|second|"
    r"terz|quart)[oa]?|mejor|melhor|eerste|tweede|derde|vierde|optional|[a-z]|i{2,3}|iv"
)
_CHOSEN = re.compile(r"nomin(ee|at\w+)s?|chosen|chooses|choice|named|best|beste[rs]?|mejor")
_NOBODY = re.compile(
    r"(no ?one|no-one|nobody|none of)( [\w ]+)?|"
    r"nothing|niemand(en)?|keine[rn]?|personne|aucune?|nadie|ningun[oa]|"
    r"ninguem|nessuno|ingen|никто|[-–—?/.]+|\[\]|character\(0\)"
)
_YES = {
    *"x×✓✔☑✅☒√●•*+■○◯yj",
    *("true", "t", "yes", "ja", "oui", "si", "sim", "tak", "да", "是", "wahr", "vrai"),
    *("verdadero", "vero", "waar", "checked", "selected"),
}
_NO = {
    *"n☐□·✗✘❌",
    *("false", "f", "no", "nein", "non", "nao", "nee", "nej", "nie", "нет", "否", "falsch", "faux"),
    *("falso", "onwaar", "unchecked", "not selected", "never", "not at all", "jamais", "nunca"),
}
_MOMENT = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d\b|(\S+ )?\d\d?:\d\d"
)


@lru_cache(4096)
def words(heading: str) -> tuple[str, ...]:
    """The words and numbers of a heading, without case or accents.

    >>> words("BestFriend_2 (élève)")
    ('best', 'friend', '2', 'eleve')
    """
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:300])
    return tuple(re.findall(r"\d+|[^\W\d_]+", folded(parted)))


def _says(pattern: re.Pattern[str], heading: str) -> bool:
    return any(map(pattern.fullmatch, words(heading)))


def is_question(heading: str) -> bool:
    """Whether `heading` is a question on a form."""
    return bool(re.search(r"\w\W{0,3}[?？]", heading[:500]))


def is_trait(heading: str) -> bool:
    """Whether `heading` is of something that people have, such as a class, a wave or an age."""
    parts = [word for word in words(heading) if not word.isdigit()]
    if not (len(parts) < 4 and _says(_TRAITS, heading)):
        return False
    if _says(_PEOPLE, heading) and {"in", "from", "at"} & set(parts):
        return False
    # A team mate is a person, but a team name is not.
    return "of" in parts or not _PEOPLE.fullmatch(parts[-1]) or bool(_NAMES.fullmatch(parts[-1]))


def is_event(heading: str) -> bool:
    """Whether `heading` is of what people attend or belong to, and not of people."""
    return _says(_EVENTS, heading) and not _says(_PEOPLE, heading)


def asks_for_another(heading: str) -> bool:
    """Whether `heading` is such as "Who is your best friend?", and not "Who are you?"."""
    said = words(heading)
    return said[:1] in (("who",), ("whom",)) and len(said) > 3 and bool({"you", "your"} & {*said})


def is_amount(heading: str) -> bool:
    """Whether `heading` says how much."""
    return _says(_AMOUNTS, heading) and words(heading)[:2] != ("close", "friend")


def is_person(heading: str) -> bool:
    """Whether `heading` is of a column of people."""
    about = is_trait(heading) or (len(words(heading)) < 4 and is_amount(heading))
    return _says(_PEOPLE, heading) and not about and not {"of", "many"} & set(words(heading)[1:2])


def is_name(heading: str) -> bool:
    """Whether `heading` is of people's names."""
    return _says(_NAMES, heading) and not is_trait(heading)


def is_nomination(heading: str) -> bool:
    """Whether `heading` is of those whom someone chose, which need not be mutual."""
    return is_question(heading) or _says(_CHOSEN, heading)


def is_against(text: str) -> bool:
    """Whether a question, a relation or a sign is of dislike.

    >>> is_against("Whom do you like least?"), is_against("Name at least two"), is_against("-1")
    (True, False, True)
    """
    return text in ("-", "−", "-1", "-1.0") or bool(_AGAINST.search(" ".join(words(text))))


def is_further(heading: str) -> bool:
    """Whether `heading` only asks for more of the same, as "Anyone else?" does."""
    return len(words(heading)) < 4 and _says(_FURTHER, heading)


def is_author(heading: str) -> bool:
    """Whether `heading` is of those who wrote posts."""
    return bool(_AUTHOR.fullmatch("".join(words(heading))))


def is_reply(heading: str) -> bool:
    """Whether `heading` is of whom or what a post answers, repeats or mentions."""
    plain = "respon" not in heading.casefold() or "to" in words(heading)
    return plain and len(words(heading)) < 7 and _says(_REPLY, heading)


def stems(headings: Sequence[str]) -> list[tuple[str, ...]]:
    """The `stem` of each heading, in which only the number that runs fastest is left out.

    >>> len(set(stems(["Ask1_wave1", "Ask2_wave1", "Ask1_wave2", "Ask2_wave2"])))
    2
    """
    alike: dict[str, list[list[str]]] = {}
    for heading in headings:
        alike.setdefault(re.sub(r"\d+", "0", heading), []).append(re.findall(r"\d+", heading))
    found = []
    for heading in headings:
        first, second = (alike[re.sub(r"\d+", "0", heading)] * 2)[:2]
        running = [i for i, (a, b) in enumerate(zip(first, second, strict=True)) if a != b]
        found.append(stem(heading, running[-1] - len(first) if running else -1))
    return found


def stem(heading: str, running: int = -1) -> tuple[str, ...]:
    """What the headings of one question's columns have in common: all but the `running` number.

    >>> stem("Friend 2") == stem("Best friend"), stem("Q1_1") == stem("Q1_2") != stem("Q2_1")
    (True, True)
    """
    parts = list(words(re.sub("[一二三四五]", "1", heading)))
    if digits := [i for i, part in enumerate(parts) if part.isdigit()]:
        del parts[digits[max(running, -len(digits))]]
    kept = [part for part in parts if not _ORDINALS.fullmatch(part)]
    if not kept and (digits or len(heading) < 2):
        return tuple(parts)
    return tuple(part.removesuffix("s") for part in kept)


def is_nobody(cell: str) -> bool:
    """Whether a cell says that nobody was named."""
    return is_missing(cell) or (len(cell) < 30 and bool(_NOBODY.fullmatch(folded(cell))))


def tick(cell: str) -> bool | None:
    """Whether a cell says yes or no, or None if it says neither.

    >>> tick("✓"), tick("Sí"), tick("N"), tick("Often")
    (True, True, False, None)
    """
    word = folded(cell)
    word = word.rstrip("*") or word  # A sociomatrix stars the choices that are mutual.
    return True if word in _YES else False if word in _NO else None


def is_entry(cell: str) -> bool:
    """Whether a cell could stand in a matrix."""
    return is_missing(cell) or is_number(cell) or tick(cell) is not None


def are_entries(rows: Sequence[Sequence[str]]) -> bool:
    """Whether nearly all of the first cells could stand in a matrix."""
    cells = [cell for row in rows[:30] for cell in row[:30]]
    return sum(not is_entry(cell) for cell in cells) <= max(len(cells) // 10, len(cells) > 6)


def is_zero(cell: str) -> bool:
    """Whether a cell says that there is no tie."""
    if "1" <= cell[:1] <= "9":
        return False
    return 0 in (number(cell), number(cell, ",")) or is_missing(cell) or tick(cell) is False


def is_moment(cell: str) -> bool:
    """Whether a cell is a date or a time of day."""
    return bool(_MOMENT.match(cell))


def is_address(cell: str) -> bool:
    """Whether a cell is an email address, and not a handle such as @ana."""
    return "@" in cell[1:]
