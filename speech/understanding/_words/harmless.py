"""Words that leave a phrase's meaning alone, by where they stand. `Accounts` knows no others."""

from engine.terms import Status
from speech.understanding._words.tokens import vocabulary

FINITE = vocabulary("is are am was were has have had will can could would do does did")
DETERMINERS = vocabulary("the a an our your their my his that this those these any")
PREPOSITIONS = vocabulary(
    "to into toward towards on at in for of from with by behind near past about after without"
)
PERSONS = vocabulary("we i us me they them he him she her it that this")
PEOPLE = vocabulary("crew driver guys members people personnel men")
JOINING = vocabulary("and but so or because yes yeah affirmative negative sorry advised copy ahead")
ADVERBS = vocabulary(
    """now just also still already currently finally officially actually all both right then too
    presently again definitely unfortunately probably please only really completely fully
    temporarily immediately directly straight today tonight here there not no longer never yet"""
)
_HELPERS = vocabulary(
    """be been being going gone go went got get getting to need needs like want wants able unable
    ready good ok okay free clear up about approximately roughly down as out off over on in at back
    show showing shows remain remains remaining waiting parked sitting holding standing by set lets
    taken pulled checking checked wheels
    advises advising reports time must may last few couple of minute minutes min less than"""
)
_OF_A_COMPANY = vocabulary(
    """with plus crews company companies unit units rig apparatus member officer man firefighter
    firefighters board aboard full gallons water fire department fd district else other others
    status"""
)

# "Halsey has just gone en route"; "Halsey, with four on board, responding"
BEFORE_A_VERB = FINITE | ADVERBS | _HELPERS | _OF_A_COMPANY | {"call"}
# "You can show Halsey en route"
BEFORE_A_COMPANY = (
    JOINING
    | PERSONS
    | ADVERBS
    | vocabulary(
        """show shows showing put mark log have has got is are was advises advising advise reports
        reporting says said tell know sending send plus let"""
    )
)

# These are a status only where nothing but the alarm follows them.
EVERYDAY_VERBS = vocabulary(
    """coming heading headed rolling departing departed returning picking picked taking pulling
    pulled turning turned going passing"""
)
AFTER_A_STATUS = vocabulary(
    """we i you they he our and but so eta thanks thank sorry due because as per over clear time
    what where do can will should is be it that this shortly soon momentarily anything anyone
    anybody way out home together get make available instead either no if when"""
)
ANY_PLACE_AFTER = {
    Status.RESPONDING: ("from", "by", "with", "about"),
    Status.STAGED: ("at", "on", "near", "by", "behind", "with", "for", "from"),
    Status.ON_SCENE: ("from", "by", "with"),
    Status.RELEASED: ("by",),
}
BEFORE_A_PLACE = DETERMINERS | vocabulary("possible reported working mabas about approximately")
AFTER_AN_ARTICLE = PEOPLE | vocabulary("full few couple minute moment bit assignment")
OF_THE_ALARM = (
    AFTER_A_STATUS
    | DETERMINERS
    | PEOPLE
    | _OF_A_COMPANY - {"water"}
    | vocabulary(
        """scene box alarm card call page tones request run job incident assignment address location
        fireground mutual aid town quarters station house firehouse service base area staging
        position place lieu assist stage cover help report relieve meet work fill respond standby
        stand north south east west front rear side alpha bravo charlie delta rit rehab manpower
        orders moment present rest day night while now change response us me corner intersection"""
    )
)

# "I'm going to need", "you can go ahead and bump us up to a"
INTENDING = vocabulary(
    """going have has need needs want wants like ready good ok okay safe fine clear free time said
    says you"""
)
BEFORE_A_THING = vocabulary(
    """me us it this that a an the our my to up out for with of on be alarm box card level full next
    another mabas number please now straight right directly ahead and go fire incident 1 all way
    through thru everything rest whole entire you tone page start send fill strike run make take
    upgraded"""
)
AFTER_A_LEVEL = vocabulary(
    """please now here too then thanks over immediately asap assignment response level companies
    only instead started going toned paged dispatched struck out up drill fire today tonight
    we i at"""
)

ANYWHERE = BEFORE_A_VERB | BEFORE_A_COMPANY | DETERMINERS | PREPOSITIONS | OF_THE_ALARM
