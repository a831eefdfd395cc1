"""The usual words of stop names, and their abbreviations, in the main languages."""

from __future__ import annotations

from collections import defaultdict

from planner.model.name_index import search_words

# Groups are separated by commas. The words of a group stand for each other.
_STREETS = """
    street st str, avenue av ave avenida avda avinguda avenues avs aves, road rd, drive dr,
    boulevard blvd bd bld boul bulevar, lane ln, place pl, square sq, court ct, terrace ter tce,
    highway hwy, parkway pkwy pky, expressway expy, turnpike tpke, circle cir, crescent cres,
    strasse str, platz pl, gasse, weg, allee, rue r, route rte, chemin ch chem, impasse imp,
    faubourg fbg fg, calle c cl, carrer c, plaza pl plz pza, placa pl, paseo po, carretera ctra,
    calzada calz, rua r, praca pc pca pr, estrada estr est, rodovia rod, travessa tv trav,
    via v, viale vle, piazza pza pzza, piazzale ple, corso cso, straat str, plein pl, laan ln,
    gata gate gatan gade gt, vei veien veg vegen vn, ulica ul, aleja aleje al, plac pl, rondo,
    namesti nam, улица ул, площадь пл, проспект пр просп
"""
_STATIONS = """
    station stn sta, terminal term terminus, junction jn jct jnc, stop, halt, depot, interchange,
    bahnhof bf bhf, haltestelle hst, gare, arret, estacion est, estacao est, parada, stazione staz,
    stasjon st, dworzec dw, станция ст, 駅, 站, 역
"""
_OTHERS = """
    saint st ste sainte, sankt st, sint st, san s, santa sta s, santo sto, sao s, mount mt mont,
    mountain mtn mt, fort ft, point pt, port pt, porte pte, ponte pte, heights hts hgts, park pk,
    center centre ctr cntr, centro ctro, central ctrl cent, bridge br brdg, gardens gdns,
    beach bch, island isl, village vlg, market mkt, university univ uni, universitat univ uni,
    universite univ, universidad univ, universidade univ, college coll, school sch, hospital hosp,
    medical med, international intl int, national natl nat, building bldg,
    airport arpt apt flughafen aeroport aeroporto aeropuerto luchthaven lufthavn,
    memorial mem, shopping shop, cantonment cantt, cross x, crossing xing, harbor harbour,
    theater theatre, hauptbahnhof hbf hb hbhf, busbahnhof zob, krankenhaus krhs kh, friedhof frdh,
    doctor dr doktor doutor, professor prof profesor, general gen gral gal, coronel cel,
    presidente pres, marechal mal, centraal cs, glowny glowna gl, hlavni hl, nadrazi n,
    north n, south s, east e, west w, northeast ne, northwest nw, southeast se, southwest sw,
    northbound nb, southbound sb, eastbound eb, westbound wb,
    1 first, 2 second, 3 third, 4 fourth, 5 fifth, 6 sixth, 7 seventh, 8 eighth, 9 ninth,
    10 tenth, 11 eleventh, 12 twelfth
"""
# The last parts of compounds, as in Mühlstraße and Mühlstr.
_ENDINGS = """
    strasse str, straat str, platz pl, plein pl, bahnhof bf bhf, gasse g, gata gate gatan gade gt,
    veien vegen vn, vagen v, kirche k
"""
_FILLERS = """
    the and at of an am im in der die das und bei de del des du la le les l d el los las y et da
    do dos di van
"""
_MODES = "metro subway underground tube train rail railway tram bus"
# A street is often called without these.
_TITLES = """
    doctor dr doktor doutor professor prof professora profesor general coronel presidente marechal
    senador deputado governador desembargador engenheiro padre dom dona capitao tenente major
    almirante brigadeiro barao visconde
"""
# These mark one platform or side of a place, as do single letters and numbers.
_PLATFORMS = """
    platform plat track bay stand stop berth gleis steig bussteig kante quai voie anden binario
    spoor perron northbound southbound eastbound westbound nb sb eb wb inbound outbound 番 のりば
"""
# After one of these, a name says where its vehicles go, and not where it is.
_DIRECTIONS = """
    to toward towards direction dir richtung fahrtrichtung ri rtg vers sentido direccion hacia
    direzione richting naar mot kierunek smer
"""
# Phrases that stand for a word.
_PHRASES = {
    "main station": "hauptbahnhof",
    "central station": "hauptbahnhof",
    "park and ride": "p r",
    "park ride": "p r",
}


def _alternatives(groups: str) -> dict[str, frozenset[str]]:
    found = defaultdict(set)
    for group in groups.split(","):
        words = search_words(group)
        for word in words:
            found[word].update(words)
    return {word: frozenset(others - {word}) for word, others in found.items()}


SYNONYMS = _alternatives(",".join((_STREETS, _STATIONS, _OTHERS)))
ENDINGS = _alternatives(_ENDINGS)
PHRASES = {tuple(search_words(one)): search_words(other) for one, other in _PHRASES.items()}
STREET_WORDS = frozenset(word for word in search_words(_STREETS) if len(word) > 1)
# A name means the same with and without these.
OPTIONAL_WORDS = frozenset(search_words(_STATIONS + _FILLERS + _MODES)) - STREET_WORDS
FILLER_WORDS = frozenset(search_words(_FILLERS)) - STREET_WORDS
TITLE_WORDS = frozenset(search_words(_TITLES))
PLATFORM_WORDS = frozenset(search_words(_PLATFORMS))
DIRECTION_WORDS = frozenset(search_words(_DIRECTIONS))
