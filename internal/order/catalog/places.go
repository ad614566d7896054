package catalog

// A Town is a real town with some of the postcodes of its streets.
type Town struct {
	Name string
	// WOP is the code of the Kassenärztliche Vereinigung in whose region it lies.
	WOP string
	// Postcodes has at least two entries.
	Postcodes []string
}

// Towns returns all towns in the order of their WOP. Every WOP has several,
// except those of Berlin and Hamburg. The caller must not change them.
func Towns() []Town { return towns }

// InWOP returns the towns of one WOP, and none for an unknown code.
func InWOP(wop string) []Town {
	var found []Town
	for _, t := range towns {
		if t.WOP == wop {
			found = append(found, t)
		}
	}
	return found
}

func town(wop, name string, postcodes ...string) Town {
	return Town{Name: name, WOP: wop, Postcodes: postcodes}
}

var towns = []Town{
	// Schleswig-Holstein
	town("01", "Kiel", "24103", "24105"),
	town("01", "Lübeck", "23552", "23554"),
	town("01", "Flensburg", "24937", "24939"),
	// Hamburg
	town("02", "Hamburg", "20095", "20097", "22767"),
	// Bremen
	town("03", "Bremen", "28195", "28199"),
	town("03", "Bremerhaven", "27568", "27570"),
	// Niedersachsen
	town("17", "Hannover", "30159", "30161"),
	town("17", "Göttingen", "37073", "37075"),
	town("17", "Osnabrück", "49074", "49076"),
	// Westfalen-Lippe
	town("20", "Dortmund", "44135", "44137"),
	town("20", "Münster", "48143", "48145"),
	town("20", "Bielefeld", "33602", "33604"),
	// Nordrhein
	town("38", "Köln", "50667", "50668"),
	town("38", "Düsseldorf", "40210", "40213"),
	town("38", "Mülheim an der Ruhr", "45468", "45470"),
	// Hessen
	town("46", "Frankfurt am Main", "60311", "60313"),
	town("46", "Kassel", "34117", "34119"),
	town("46", "Gießen", "35390", "35392"),
	// Rheinland-Pfalz
	town("51", "Mainz", "55116", "55118"),
	town("51", "Trier", "54290", "54292"),
	town("51", "Koblenz", "56068", "56070"),
	// Baden-Württemberg
	town("52", "Stuttgart", "70173", "70174"),
	town("52", "Freiburg im Breisgau", "79098", "79100"),
	town("52", "Tübingen", "72070", "72072"),
	// Bayern
	town("71", "München", "80331", "80333"),
	town("71", "Nürnberg", "90402", "90403"),
	town("71", "Würzburg", "97070", "97072"),
	// Berlin
	town("72", "Berlin", "10115", "10117", "10178"),
	// Saarland
	town("73", "Saarbrücken", "66111", "66113"),
	town("73", "Neunkirchen", "66538", "66539"),
	// Mecklenburg-Vorpommern
	town("78", "Rostock", "18055", "18057"),
	town("78", "Schwerin", "19053", "19055"),
	town("78", "Stralsund", "18435", "18439"),
	// Brandenburg
	town("83", "Potsdam", "14467", "14469"),
	town("83", "Cottbus", "03046", "03048"),
	town("83", "Frankfurt (Oder)", "15230", "15232"),
	// Sachsen-Anhalt
	town("88", "Magdeburg", "39104", "39106"),
	town("88", "Halle (Saale)", "06108", "06110"),
	town("88", "Dessau-Roßlau", "06844", "06846"),
	// Thüringen
	town("93", "Erfurt", "99084", "99085"),
	town("93", "Jena", "07743", "07745"),
	town("93", "Weimar", "99423", "99425"),
	// Sachsen
	town("98", "Dresden", "01067", "01069"),
	town("98", "Leipzig", "04103", "04109"),
	town("98", "Görlitz", "02826", "02827"),
}
