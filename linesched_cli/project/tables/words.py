"""The words that tables use, in the languages that are known. Spellings are parted by commas."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from linesched_cli.project.faults import folded
from linesched_cli.project.merge import PER_BLOCK

IGNORE = "ignore"


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """A header without case, width, accents and punctuation: `Speed.Max:` is `speed max`."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", folded(text)))
    return " ".join(re.sub(r"[-–.,:*/'’()\[\]]", " ", unicodedata.normalize("NFC", bare)).split())


def _set(spellings: str) -> frozenset[str]:
    return frozenset(words(spelling) for spelling in spellings.split(","))


_BLOCK = (
    "block id, blocks, section, segment, section id, section no, abschnitt,"
    " bauabschnitt, tronçon, tramo, trecho, tratta, vak, odcinek, sträcka, 工区, 区間, ブロック,"
    " 区段, 段落, 구간"
)
BLOCK_WORDS = _set(f"block, lot, los, zone, area, part, reach, {_BLOCK}")
"""Words that may head a column of blocks, or open the heading above a block's items."""
_COMMON = {
    "block": f"id, {_BLOCK}",
    "work_type": "type, work, activity, trade, work item, gewerk, leistung, tätigkeit,"
    " activité, ouvrage, actividad, atividade, serviço, lavorazione, 工種, 工序, 공종",
    "task": "",
    "description": "item description, description of work, beschreibung, bezeichnung, kurztext,"
    " désignation, descripción, descrição, descrizione, omschrijving, opis, 名称, 项目名称",
    "unit": "units, uom, unit of measure, einheit, me, unité, unidad, unidade, unità, um, ud,"
    " eenheid, jednostka, enhet, ед изм, 単位, 单位, 단위",
    IGNORE: "note, notes, remark, remarks, comment, comments, total, sum, no, #, 備考, 摘要, 合計,"
    " 計, 合计, 备注, summe, gesamt, bemerkung, bemerkungen, observations, observaciones",
}
_QUANTITY = (
    "qty, quantities, quant, volume, vol, menge, masse, quantité, qté, cantidad, medición, volumen,"
    " quantidade, quantità, hoeveelheid, ilość, mängd, количество, объем, 数量, 工程量, 수량"
)
QUANTITY_WORDS = _set(f"quantity, {_QUANTITY}")
_VALUE_ALIASES = {
    "quantity": _QUANTITY,
    "speed.min": "min speed",
    "speed.max": "max speed",
    "speed.initial": "initial speed",
    "cost.per_unit": "per unit, unit price, 単価",
}
VALUES = {
    name: _VALUE_ALIASES.get(name, keys[-1] if keys[0] == "cost" else "")
    for keys in PER_BLOCK
    if (name := ".".join(keys)) != "direction"
}
"""The per-block values that are numbers, with their other names."""

CHAINAGE_WORDS = _set(
    "chainage, chainages, ch, chg, chge, station, stations, stationing, sta, stn, km, kp, pk, mp,"
    " kilometre, kilometer, milepost, mileage, stationierung, bau, kilométrage, progressiva, prog,"
    " progresiva, abscisa, estaca, pikietaż, kilometraż, metrering, sektion, пикет, пк, км, 測点,"
    " 距離程, キロ程, 桩号, 里程, 측점"
)
END_WORDS = {
    "from": _set(
        "from, start, begin, beginning, beg, von, anfang, beginn, de, du, début, origine, desde,"
        " inicio, inicial, da, inizio, iniziale, van, od, från, fra, от, начало, 起点, 始点, 自,"
        " 起始, 開始, 시점"
    ),
    "to": _set(
        "to, end, ending, finish, bis, ende, à, au, fin, hasta, final, até, fim, fine, finale, tot,"
        " do, till, til, до, конец, 終点, 终点, 至, 终止, 終了, 종점"
    ),
}
"""`Ch from` and `Start km` are one of these with some chainage words."""
_PLACES = {
    "from": "",
    "to": "",
    "chainage": "chainage range, extent, limits, 起讫桩号",
    "length": "länge, longueur, longitud, extensão, comprimento, lunghezza, lengte, 延長, 长度",
}
QUANTITY_ROLES = {
    **_COMMON,
    **_PLACES,
    "block_length": "",
    "available": "available from",
    "across_low": "across from",
    "across_high": "across to",
    **VALUES,
}
ACTIVITY_ROLES = {
    **_PLACES,
    IGNORE: _COMMON[IGNORE],
    "id": "activity id, code, ref, kennung, código",
    "name": "activity, activity name, task, task name, structure, vorgang, vorgangsname, bauwerk,"
    f" nom, ouvrage, nombre, actividad, 作業, 作業名, description, {_COMMON['description']}",
    "chainage": f"at, location, {_PLACES['chainage']}",
    "days": "duration, original duration, planned duration, working days, dauer, durée, duración,"
    " duração, durata, duur, 日数, 工期",
    "days.min": "min days, min duration, duration min, shortest, crash duration",
    "days.max": "max days, max duration, duration max, longest, normal duration",
    "cost.fixed": "fixed, cost, fixed cost, price, kosten, coût, coste, costo, 金額",
    "cost.per_day": "per day",
    "cost.per_day_saved": "per day saved",
    "available": "available from, not before",
    "after": "",
    "before": "",
    "keeps_out": "",
    "wait_after": "",
    "wait_after_elapsed": "",
    "calendar": "",
    "option": "",
    "predecessors": "predecessor, predecessor details, vorgänger, prédécesseurs, predecesoras,"
    " predecessoras, predecessori, 先行タスク, 先行作業",
    "successors": "successor, successor details, nachfolger, successeurs, sucesoras",
}
PROGRESS_ROLES = {
    **_COMMON,
    "task": "activity id, task id, task code, vorgangs id, アクティビティ id",
    "description": "name, task name, activity name, vorgangsname, nom, nombre, タスク名,"
    f" {_COMMON['description']}",
    "actual_start": "started, act start, actual start date, act start date, ist anfang, ist start,"
    " ist beginn, aktueller anfang, tatsächlicher anfang, début réel, comienzo real, inicio real,"
    " inizio effettivo, werkelijke begindatum, 着手日, 実績開始日, 实际开始",
    "actual_finish": "finished, act finish, actual end, actual finish date, actual end date,"
    " act end date, ist ende, aktuelles ende, tatsächliches ende, fin réelle, fin real,"
    " término real, fine effettiva, werkelijke einddatum, 完了日, 実績終了日, 实际完成",
    "start_date": "開始日",
    "finish_date": "end date, 終了日",
    "start": "anfang, beginn, début, comienzo, inicio, inizio",
    "finish": "end, ende, fin, término, fine",
    "remaining": "remaining quantity, remaining qty, quantity remaining, quantity left, left,"
    " to go, rest, restmenge, reste, restant, restante, pendiente, 残数量",
    "remaining_days": "days remaining, days left, days to go, remaining duration, rem dur,"
    " restdauer, verbleibende dauer, durée restante, duración restante, duração restante,"
    " durata rimanente, 残日数, 残存期間",
    "remaining_hours": "remain drtn hr cnt, hours remaining, hours left",
    "remaining_share": "% remaining, remaining %, % left, percent remaining",
    "done": "quantity done, qty done, done to date, quantity to date, qty to date, installed,"
    " actual quantity, completed quantity, 出来形数量",
    "complete": "%, % complete, complete %, percent complete, percent, percentage, pct complete,"
    " % completed, completed, % done, percent done, progress, progress %, % progress, % comp,"
    " activity % complete, physical % complete, duration % complete, phys complete pct,"
    " % abgeschlossen, fortschritt, fertigstellungsgrad, % achevé, avancement, % avancement,"
    " % completado, avance, % avance, % concluída, % concluído, % completamento, % voltooid,"
    " 進捗率, 達成率, 完成百分比",
    "reached": "chainage reached, reached chainage, station reached, front, up to, done to",
    "from": "",
    "to": "",
    "chainage": "",
    "status": "state, activity status, status code, état, estado, stato, 状態",
    "crew": "gang, kolonne, équipe, cuadrilla, 班",
    "option": "",
    "direction": "",
}

STATES = {
    "planned": _set(
        "planned, not started, tk notstart, future task, nicht begonnen, non commencé, no iniciado,"
        " não iniciado, 未着手"
    ),
    "under way": _set(
        "under way, underway, in progress, started, ongoing, active, tk active, in arbeit,"
        " in bearbeitung, en cours, en curso, em andamento, 施工中, 進行中"
    ),
    "finished": _set(
        "finished, complete, completed, done, tk complete, abgeschlossen, fertig, terminé, achevé,"
        " terminado, completado, concluído, 完了"
    ),
}
NOTHING = _set(
    "nil, none, n/a, na, n.a., not applicable, nv, n.v., k.a., keine, entfällt, néant, nc, s/o,"
    " nod, n/d, nd, nvt, n.v.t., brak, нет, なし, 無し, 該当なし, 无"
)
"""What people and programs write in a cell that has no value."""

AMOUNT_WORDS = _set(
    "amount, amt, value, cost, price, rate, budget, extension, eur, usd, gbp, chf, aud, cad, jpy,"
    " inr, €, $, £, ¥, betrag, preis, einheitspreis, gesamtpreis, gesamtbetrag, ep, gp, kosten,"
    " montant, prix, pu, importe, precio, preço, valor, importo, prezzo, bedrag, prijs, cena,"
    " wartość, belopp, сумма, цена, стоимость, 金額, 金额, 单价, 合价, 円, 금액"
)
RUNNING_WORDS = _set(
    "cum, cumul, cumulative, cumulated, accumulated, running, reusable, net, balance,"
    " ordinate, kumuliert, kum, cumulé, cumulés, acumulado, acum, progressivo, total, totals,"
    " 累計, 累加, 累计"
)
MEASURE_WORDS = _set(
    "size, haul,"
    " width, depth, height, thickness, level, elevation, elev, rl, offset, slope, gradient, grade,"
    " diameter, dia, radius, easting, northing, distance, factor, density, cbr, %, breite, tiefe,"
    " höhe, dicke, largeur, profondeur, épaisseur, ancho, espesor, cota, largura, 幅員, 距離"
)
NUMBERING_WORDS = _set(
    "bill, bill no,"
    " item, item no, item ref, item code, ref, code, nr, pos, position, oz, s no, sl no, sr no,"
    " line, n°, nº, lp, page, sheet, drawing, rev, revision, wbs, 番号, 序号"
)
AREA_WORDS = _set("area, fläche, surface, área, superficie, 断面積, 面積, 面积")

TOTAL = re.compile(
    r"(grand |sub ?)?(totals?|sum)( .*)?|.* (sub ?)?totals?|summe|gesamt|total[ei]|totaal|[σ∑]"
    r"|(合|小|総|総合)? ?計"
)
"""A label that makes its row a total, whatever the figures."""
SUM_WORDS = re.compile(
    r"\b(\w*(summe|ubertrag|totaal|summa)|(sub|sous ?)?tota(l|ls|le|li|ux)|gesamt\w*|insgesamt"
    r"|(carried|brought) (forward|fwd|over|to \w+)|[bc] (f|fwd)|(a )?report(er)?|suma( y sigue)?"
    r"|soma|somma|riporto|razem|ogolem|celkem|spolu|yhteensa|osszesen|toplam|ukupno|jumlah|i ?alt"
    r"|average|mean|mittelwert|moyenne|promedio|max|min|maximum|minimum"
    r"|итого|всего|разом|συνολο|المجموع)\b|[合小総总累中][計计]|繰越|[합소총]계"
)
"""Words that make a row a total if its figures add up, or if its label holds no other word."""
