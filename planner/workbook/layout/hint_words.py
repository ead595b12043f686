"""Words that hint at what an unread column is, or at whether a row counts.

They only decide whether to ask, and what to suggest. No row is left out on their word.
"""

from functools import lru_cache

from planner.workbook.cells.units import PERCENT_WORDS as PERCENT_WORDS
from planner.workbook.cells.units import words_of
from planner.workbook.layout.vocabulary import key_of

Words = frozenset[str]

YES = key_of("x y yes true 1 sim si ja j oui tak wahr vrai verdadero verdadeiro vero")
NO = key_of("n no false 0 nao nein non nee nie falsch faux falso")

CANCELLED = key_of(
    "cancelled canceled cancel cancellation void voided rejected rejection deleted deletion "
    "withdrawn revoked aborted lost removed stopped declined refused cancelado cancelada anulado "
    "anulada rechazado rechazada rejeitado excluido eliminado storniert storno abgesagt absage "
    "absagegrund geloscht annule annulee supprime annullato annullata geannuleerd vervallen "
    "anulowane anulowano"
)
FINISHED = key_of(
    "closed completed complete finished done delivered shipped dispatched despatched fulfilled "
    "invoiced billed received posted sent collected archived teco cerrado cerrada completado "
    "terminado finalizado entregado entregada servido servida enviado facturado recibido concluido "
    "encerrado entregue faturado atendido fechado recebido erledigt abgeschlossen geliefert "
    "ausgeliefert fakturiert versendet livre livree termine cloture solde soldee expedie evaso "
    "evasa chiuso consegnato spedito completato geleverd afgehandeld gereed afgesloten zrealizowane"
)
BLOCKED = key_of(
    "blocked block quarantine quarantined inspection hold held damaged expired restricted recalled "
    "unavailable reserved allocated bloqueado bloqueada quarentena cuarentena inspecao inspeccion "
    "retido retenido avariado danado vencido caducado reservado gesperrt sperre reserviert bloque "
    "bloccato geblokkeerd"
)
RETIRED = key_of(
    "inactive obsolete discontinued disabled superseded replaced retired old inactivo inativo "
    "obsoleto inaktiv veraltet inactif"
)
BREAKS = key_of(
    "break lunch meal pause rest tea breakfast dinner handover idle off unpaid nonworking pausa "
    "descanso almuerzo comida almoco intervalo refeicao mittagspause mittag fruhstuck repas "
    "dejeuner pranzo pauze przerwa"
)
UNSURE = key_of(
    "partially partial partly part draft quotation quote return returned tentative teilweise "
    "teilgeliefert parcial parcialmente partiel partiellement parziale entwurf angebot borrador "
    "rascunho brouillon retoure devolucion devolucao"
)
OPEN = key_of(
    "open new confirmed released firm approved active pending planned scheduled booked accepted "
    "outstanding backorder backordered overdue late unshipped undelivered unfulfilled ordered "
    "submitted processing progress ready awaiting waiting valid live current free available ok "
    "sale purchase transit work working productive production abierto abierta pendiente confirmado "
    "confirmada liberado activo aberto pendente ativo libre offen bestatigt freigegeben aktiv frei "
    "gultig ouvert ouverte cours confirme confirmee "
    "evadere actif travail aperto confermato libero bevestigd actief"
)
NOT_YET = key_of("not to non nicht no nao pas niet sin awaiting pending")

STATUS = key_of("status statut etat stato situacao situacion zustand stage fulfilment fulfillment")
STATE = key_of("state estado")  # of an order, or of a country
VERSION = key_of(
    "version versao scenario cenario escenario figure measure metric snapshot year fy "
    "revision rev alternative alternativa variant variante"
)
OTHER_FIGURES = key_of(
    "actual budget stock inventory production plan target real realizado estoque "
    "order pedido sale revenue value valor amount price margin last prior ly py"
)
FORECASTS = key_of("forecast demand previsao demanda pronostico quantity qty volume")

QUANTITY = key_of(
    "quantity qty quantidade qtd qtde cantidad cant menge bestellmenge auftragsmenge quantite qte "
    "quantita qta aantal hoeveelheid ilosc ordered"
)
STILL_DUE = key_of(
    "open remaining outstanding balance pending undelivered unshipped confirmed left backlog "
    "saldo aberto pendente pendiente offen offene restmenge rest reliquat reste restant residuo "
    "openstaand"
)
STOCK = key_of(
    "stock inventory hand bestand lager lagerbestand estoque existencia saldo giacenza voorraad"
)
FREE = key_of("available free unrestricted on frei verfugbar disponible disponivel")
WAREHOUSE = key_of("warehouse storage lager almacen armazem entrepot magazzino magazijn")
LEAD = key_of("lead leadtime delai prazo plazo")
KEEPING = key_of("shelf life cover coverage term haltbarkeit validade reichweite")
BATCH_SIZE = key_of(
    "series serie batch lot base basis yield output losgrosse basismenge lote rendimiento"
)
LOSS = key_of("loss yield utilisation utilization efficiency")
DURATION = key_of("duration hours minutes length dauer duracion duracao duree stunden")
UNIT = key_of("unit uom um measure einheit unidad unidade unite unita eenheid jednostka")
PALLETS = key_of("pallet palette paletten palet palete pal plt bancale bancali tarima")
PALLETS |= key_of("palettenplatze stellplatze europallet")
ROOM = key_of("m3 m2 cbm sqm cubic square sq ft3 ft2 bay rack slot position stellplatz")
EXPIRY = key_of(
    "expiry expiration expires exp bbd bbe sled before mhd verfall verfallsdatum haltbar validade "
    "vencimento vencimiento caducidad dluo dlc ddm peremption scadenza tht houdbaar"
)
VALIDITY = key_of(
    "valid validity effective effectivity gultig valido valida vigencia vigente validez valable "
    "geldig"
)
BEGINS = key_of("from start since begin ab von desde de du dal vanaf inicio debut")
ENDS = key_of("to until till end thru through bis hasta ate au al tot fin fim")

# Columns that tell whose a row is. Their values are names, whichever words they hold.
PARTIES = key_of(
    "customer client cliente account kunde klant odbiorca party buyer supplier vendor lieferant "
    "fournisseur proveedor fornecedor rep salesperson seller owner user carrier company store shop "
    "loja tienda filiale city town country land pais region regiao province address destination "
    "retailer distributor wholesaler dealer chain consignee haulier planner agent "
    "name nome nombre description bezeichnung descricao descripcion incoterm terms"
)
_DESCRIBING = PARTIES | key_of(
    "channel canal kanal market territory zone area route plant werk site depot dc warehouse lager "
    "lagerort almacen armazem location bin brand marca marke flavour flavor pack packaging size "
    "format category family group segment class abc type kind source origin price preis prix "
    "precio preco amount value valor wert betrag cost discount rabatt tax vat currency margin "
    "revenue total weight gewicht peso volume litres pallets note comment remark priority promo "
    "promotion campaign rush urgent export reference ref id no nr number order auftrag pedido po "
    "line pos position seq sequence level operation step batch lot crew team shift reason created "
    "creation updated changed modified entered entry counted count made produced manufactured "
    "transport shipping mode locked chilled taxable backflush dock "
    "received receipt launch last as angelegt erstellt geandert week month day"
)
# A status, a date or a number under such a header is not about the row's goods.
OTHER_SUBJECTS = key_of(
    "billing invoice payment credit approval price preis prix precio preco tarif cost promo "
    "contract contrato contrat truck vehicle fattura factura rechnung zahlung"
)
# What German and Dutch headers join to other words.
_PARTS = {
    part: part for part in ("status", "menge", "gewicht", "preis", "bestand", "kunde", "lager")
}
_PARTS |= {"storn": "storno", "absage": "absage", "losch": "geloscht", "sperr": "gesperrt"}
_PARTS |= {"erledig": "erledigt", "lieferzeit": "lead", "levertijd": "lead", "erfass": "entered"}
_TELLING = CANCELLED | FINISHED | BLOCKED | RETIRED | BREAKS | STATUS | QUANTITY | STILL_DUE


@lru_cache(maxsize=4096)
def words_in(text: str) -> Words:
    """Return all the words of a header or a value, also those in brackets or within a compound."""
    plain = " ".join(words_of(text[:100]))
    return key_of(" ".join([plain, *(word for part, word in _PARTS.items() if part in plain)]))


def only_describes(header: str) -> bool:
    """Return whether the header is that of a column which changes no number, such as Region."""
    words = words_in(header)
    return bool(words & OTHER_SUBJECTS or (words & _DESCRIBING and not words & _TELLING))
