//! Random FHIRPath about `observation.json`, from a grammar in which `<Sort>` stands for any form of that sort.

use fastrand::Rng;

/// A sort, its forms that end the recursion, and its others. A `;` parts the forms.
/// The plural sorts may have any number of items, and the others at most one.
///
/// It keeps clear of two places where the package departs from the specification: there, a list with an item twice is no
/// subset of a shorter one, and an `instant` is unequal to the year or month that it lies in.
const GRAMMAR: &[(&str, &str, &str)] = &[
    (
        "Truth",
        "true; false; P.active; code.coding[1].userSelected; code.coding[0].userSelected; status = 'final'; status != 'final';
        status in ('final' | 'amended'); value.exists(); effective is Period; effective is dateTime; value is Quantity;
        language = 'en'; language != 'en'; language in ('en' | 'cy'); language.startsWith('e'); code.text.hasValue();
        code.text.matches('^B.*e$'); code.text.contains('d p'); language.matches('e'); meta.lastUpdated > issued;
        effective.ofType(Period).start <= effective.ofType(Period).end; issued > effective.ofType(Period).start;
        component.count() > 2; note.all(time.exists()); contained.first() is Patient",
        "(<Truth> and <Truth>); (<Truth> or <Truth>); (<Truth> xor <Truth>); (<Truth> implies <Truth>); (<Truth>).not();
        (<Truth> and <Truth>).not(); ((<Truth>) = (<Truth>)); ((<Truth>) != (<Truth>)); iif(<Truth>, <Truth>, <Truth>);
        iif(<Truth>, <Truth>); (<Text> <Order> <Text>); (<Number> <Order> <Number>); (<Time> <Order> <Time>);
        (<Mass> <Order> <Mass>); (<Texts> <Equal> <Texts>); (<Numbers> <Equal> <Numbers>); (<Parts> <Equal> <Parts>);
        (<Text> ~ <Text>); (<Texts> !~ <Texts>); (<Whole> ~ <Whole>); (<Text> = <Number>); (<Text> in <Texts>);
        (<Numbers> contains <Number>); <Any>.exists(); <Any>.empty(); <Any>.isDistinct(); <Texts>.distinct().subsetOf(<Texts>);
        <Parts>.supersetOf(<Parts>.distinct()); <Text>.startsWith(<Text>); <Text>.endsWith(<Text>); <Text>.contains(<Text>);
        <Text>.matches('<Regex>'); <Texts>.all(<OfText>); <Texts>.exists(<OfText>); <Numbers>.all(<OfNumber>);
        <Texts>.select(<OfText>).<Summary>(); code.coding.all(<OfCoding>); code.coding.exists(<OfCoding>);
        component.all(<OfComponent>); component.exists(<OfComponent>); <Text>.convertsToInteger();
        <Text>.convertsToDecimal(); <Text>.toBoolean(); (<Truth>).empty();
        status.defineVariable('v', %context.code.coding.code).select(%v contains $this)",
    ),
    ("Order", "=; !=; <; <=; >; >=", ""),
    ("Equal", "=; !=", ""),
    ("Summary", "allTrue; anyTrue; allFalse; anyFalse", ""),
    ("Regex", "^[A-Z]; o; ^.{2,4}$; [0-9]+\\\\.[0-9]; e$|^b; \\\\s", ""),
    ("Any", "<Texts>; <Numbers>; <Parts>", ""),
    (
        "Text",
        "'bp'; 'Nora'; 'final'; '42'; 'de Vos'; 'o'; status; code.text; language; P.telecom[1].value; P.name[1].id;
        extension('https://example.org/colour').value; note.first().text; note.last().text",
        "<Texts>.first(); <Texts>.last(); <Texts>[<Index>]; <Text>.upper(); <Text>.lower(); <Text>.substring(<Index>);
        <Text>.substring(<Index>, 2); (<Text> & <Text>); (<Text> + <Text>); <Text>.replace('o', 'xy'); <Whole>.toString();
        iif(<Truth>, <Text>, <Text>); <Text>.trim(); <Text>.split(' ').last()",
    ),
    (
        "Texts",
        "<Text>; P.name.given; P.name.family; P.name.use; code.coding.code; component.code.text; P.telecom.value; extension.url;
        category.text; component.value.ofType(string); descendants().family",
        "(<Texts> | <Texts>); <Texts>.combine(<Texts>); <Texts>.distinct(); <Texts>.tail(); <Texts>.skip(<Index>);
        <Texts>.take(<Index>); <Texts>.where(<OfText>); <Texts>.exclude(<Texts>); <Texts>.intersect(<Texts>);
        <Texts>.select(upper()); <Text>.toChars(); code.coding.where(<OfCoding>).code; P.name.select(given.first() | family)",
    ),
    ("Index", "0; 1; 2; 5", ""),
    (
        "Whole",
        "0; 1; 3; 10; 42; (-7); P.multipleBirth; P.telecom[0].rank; extension('https://example.org/rank').value; P.telecom[7].rank",
        "<Any>.count(); <Text>.length(); <Text>.indexOf('o'); <Text>.toInteger(); (<Whole> + <Whole>); (<Whole> - <Whole>);
        (<Whole> * <Whole>); (<Whole> mod <Whole>); (<Whole> div <Whole>); <Whole>.abs(); <Number>.floor(); <Number>.ceiling();
        <Number>.truncate(); P.telecom.rank.aggregate($total + $this, 0)",
    ),
    (
        "Number",
        "<Whole>; 1.0; 12.5; 0.25; 80.50; referenceRange.low.value; component[0].value.value",
        "<Numbers>.first(); <Numbers>.last(); (<Number> + <Number>); (<Number> - <Number>); (<Number> * <Number>); (<Number> / 4);
        (<Number> / <Number>).round(2); <Number>.abs(); <Text>.toDecimal(); (-<Number>)",
    ),
    (
        "Numbers",
        "<Number>; P.telecom.rank; component.value.ofType(integer); component.value.ofType(Quantity).value",
        "(<Numbers> | <Numbers>); <Numbers>.combine(<Numbers>); <Numbers>.distinct(); <Numbers>.where(<OfNumber>);
        <Texts>.select(length()); <Numbers>.select($this * 2); <Texts>.select($index)",
    ),
    (
        "Time",
        "<Day>; <Instant>; @2026; @2026-03; @1952-02; note.first().time; extension('https://example.org/month').value;
        meta.lastUpdated",
        "(<Day> + <Index> <Long>); (<Day> - <Index> <Long>); (<Instant> + <Index> <Short>); (<Instant> - <Index> <Short>)",
    ),
    ("Day", "P.birthDate; @2026-03-14; @2026-01-31; @1953-02-28; note.last().time", ""),
    ("Instant", "issued.toString().toDateTime(); effective.start; effective.end; @2026-03-14T09:00:00Z; @2026-03-14T04:30:00.250-05:00", ""),
    ("Long", "years; months; weeks; days", ""),
    ("Short", "hours; minutes; seconds; days", ""),
    (
        "Mass",
        "referenceRange.low; referenceRange.high; component[0].value; 1 'kg'; 80.5 'mg'; 0.0805 'g'; 2 '[lb_av]'; value",
        "",
    ),
    (
        "Parts",
        "code.coding; component.code.coding; P.name; component; component.code; note; category; extension; code.children()",
        "(<Parts> | <Parts>); <Parts>.first(); <Parts>.tail(); <Parts>.distinct(); <Parts>.combine(<Parts>);
        <Parts>.intersect(<Parts>); <Parts>.exclude(<Parts>); code.coding.where(<OfCoding>); component.where(<OfComponent>)",
    ),
    (
        "OfText",
        "$this = 'Nora'; $this != 'bp'; length() > 3; startsWith('d'); matches('<Regex>'); $this < 'c'; $this in %context.code.coding.code",
        "(<OfText> and <OfText>); (<OfText> or <OfText>); (<OfText>).not()",
    ),
    ("OfNumber", "$this > 2; $this = 10.0; $this <= 80.5; $this != 2", "(<OfNumber> or <OfNumber>); (<OfNumber>).not()"),
    (
        "OfCoding",
        "code = 'bp'; code != 'bp'; userSelected; userSelected = true; userSelected != false; version = '1'; display.exists();
        system.endsWith('/a'); version.contains('1'); %resource.status = 'final'; %context.language = 'en'; code in ('BP' | 'x')",
        "(<OfCoding> and <OfCoding>); (<OfCoding> or <OfCoding>); (<OfCoding> implies <OfCoding>); (<OfCoding> xor <OfCoding>);
        (<OfCoding>).not()",
    ),
    (
        "OfComponent",
        "value.exists(); value is Quantity; value is integer; value.ofType(integer) > 100; value.ofType(integer) <= 100; value = '9';
        code.text ~ 'PULSE'; code.coding.intersect(%resource.code.coding).exists(); value.ofType(time) < @T10:00:00",
        "(<OfComponent> and <OfComponent>); (<OfComponent> or <OfComponent>); (<OfComponent> implies <OfComponent>);
        (<OfComponent>).not()",
    ),
];

pub fn random(rng: &mut Rng) -> String {
    let depth = rng.usize(1..=4);
    expanded("Truth", depth, rng).replace("P.", "contained.ofType(Patient).first().")
}

fn expanded(sort: &str, depth: usize, rng: &mut Rng) -> String {
    let (_, leaves, others) = GRAMMAR.iter().find(|own| own.0 == sort).expect("each sort has its forms");
    let goes_on = depth > 0 && !others.is_empty() && (sort == "Truth" || rng.bool());
    let forms: Vec<_> = if goes_on { others } else { leaves }.split(';').map(str::trim).collect();
    let mut pieces = forms[rng.usize(..forms.len())].split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once('>').filter(|_| piece.starts_with(char::is_uppercase)) {
            Some((inner, rest)) => text.extend([&expanded(inner, depth.saturating_sub(1), rng), rest]),
            None => text.extend(["<", piece]),
        }
    }
    if sort == "Truth" && depth == 0 { format!("({text})") } else { text }
}
