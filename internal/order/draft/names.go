package draft

import "slices"

// Between them, stems, markers and givenNames hold every letter of ISO 8859-15.

// These two surnames take no marker: one fills its element, one has one letter.
const (
	longSurname  = "Mustermann-Prüfstein-Testhausen-Beispielfelde"
	shortSurname = "X"
)

// stems are the first halves of surnames. There are 54, one for each card of
// an RU set.
var stems = []string{
	longSurname, shortSurname,
	"Àlvarez", "Ávila", "Ângelo", "Ãnhaia", "Ährenfeld", "Åkesson", "Ærø", "Çelik",
	"Èze", "Étienne", "Êtrépy", "Ëlsen", "Ìmola", "Íñiguez", "Îlot", "Ïvanov",
	"Ðorðe", "Ñúñez", "Òdena", "Ólason", "Ôtani", "Õunapuu", "Öztürk", "Østergård",
	"Ùbeda", "Úlfsson", "Ûhlen", "Übelacker", "Ýmisson", "Þórðarson", "Šimášek", "Žužek",
	"Œuvray", "Ÿsaÿe", "Lebœuf", "Simões", "Châtelet", "Crêpin", "Brûlé", "Cantù",
	"Davì", "Pietà", "Nývlt", "Kjær", "O'Quinn", "Müßig", "Jäger", "Schröder",
	"Marquardt", "Martín", "Hoffmann", "Krawczyk",
}

// markers are the second halves, which say that the person is invented.
var markers = []string{
	"Test", "Tester", "Testmann", "Testfall", "Testlauf", "Muster", "Mustermann", "Musterfeld",
	"Probe", "Probestück", "µProbe", "Prüfling", "Prüfstein", "Beispiel", "Exempel", "Fiktiv",
	"Erfunden", "Attrappe", "Platzhalter", "Versuch", "Phantom", "Sample", "Specimen", "Dummy",
	"Example", "Fictif", "Modèle", "Ejemplo", "Esempio", "Prøve",
}

func named(sex string, foreign bool, names ...string) []givenName {
	all := make([]givenName, len(names))
	for i, name := range names {
		all[i] = givenName{name, sex, foreign}
	}
	return all
}

var women = named(female, false,
	"Anna", "Dörte", "Eva-Maria", "Gisela", "Inge", "Katrin", "Petra", "Sabine", "Ursula", "Vera", "Xenia")

var givenNames = slices.Concat(
	women,
	named(male, false, "Christian", "Dieter", "Hans-Jürgen", "Lukas", "Matthias", "Otto", "Quirin", "Rüdiger", "Tobias", "Wolfgang"),
	named(diverse, false, "Alex", "Kim"),
	named(indeterminate, false, "Robin", "Toni"),
	named(female, true, "Anaïs", "Bergþóra", "Hélène", "Mª José", "Nuray", "Zoë", "Y"),
	named(male, true, "Benoît", "Fcº Javier", "François", "Jérôme", "João", "Nicolò", "Rajesh", "Yusuf"),
	named(diverse, true, "Noor"),
	named(indeterminate, true, "Sasha"),
)

// longGivenNames fill their element.
var longGivenNames = slices.Concat(
	named(female, false, "Annemarie Friederike Wilhelmine Eleonore Thea"),
	named(male, false, "Maximilian Friedrich Bartholomäus Konstantius"),
)

var titles = []string{"Dr.", "Dr. med.", "Dr.-Ing.", "Dr. Dr.", "Dr. rer. nat.", "Prof.", "Prof. Dr."}

// prefixes are Vorsatzworte of DEÜV Anlage 6.
var prefixes = []string{"von", "von der", "vom", "zu", "zur", "van", "van den", "de", "de la", "di", "ter"}

// ranks are Namenszusätze of DEÜV Anlage 7.
var ranks = []struct{ female, male string }{
	{"Freifrau", "Freiherr"}, {"Gräfin", "Graf"}, {"Baronin", "Baron"}, {"Edle", "Edler"}, {"Fürstin", "Fürst"},
}
