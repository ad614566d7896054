package vsd

// The code lists in the annotations of Schema_VSD.xsd 5.2.0.
var (
	genders           = []Code{{"M", "männlich"}, {"W", "weiblich"}, {"X", "unbestimmt"}, {"D", "divers"}}
	noYes             = []Code{{"0", "nein"}, {"1", "ja"}}
	versichertenarten = []Code{{"1", "Mitglied"}, {"3", "Familienversicherter"}, {"5", "Rentner und Familienangehörige"}}
	contracts         = []Code{{"0", "liegt nicht vor"}, {"1", "liegt vor"}, {"9", "Kennzeichen nicht genutzt"}}
	suspensions       = []Code{{"1", "vollständig"}, {"2", "eingeschränkt"}}

	personengruppen = []Code{
		{"4", "BSHG, § 264 SGB V"},
		{"6", "BVG"},
		{"7", "SVA, Abrechnung nach Aufwand"},
		{"8", "SVA, pauschal"},
		{"9", "AsylbLG, §§ 4 und 6"},
	}

	regions = []Code{
		{"01", "Schleswig-Holstein"},
		{"02", "Hamburg"},
		{"03", "Bremen"},
		{"17", "Niedersachsen"},
		{"20", "Westfalen-Lippe"},
		{"38", "Nordrhein"},
		{"46", "Hessen"},
		{"51", "Rheinland-Pfalz"},
		{"52", "Baden-Württemberg"},
		{"71", "Bayern"},
		{"72", "Berlin"},
		{"73", "Saarland"},
		{"78", "Mecklenburg-Vorpommern"},
		{"83", "Brandenburg"},
		{"88", "Sachsen-Anhalt"},
		{"93", "Thüringen"},
		{"98", "Sachsen"},
	}

	programmes = []Code{
		{"1", "Diabetes mellitus Typ 2"},
		{"2", "Brustkrebs"},
		{"3", "Koronare Herzkrankheit"},
		{"4", "Diabetes mellitus Typ 1"},
		{"5", "Asthma bronchiale"},
		{"6", "COPD"},
		{"7", "Chronische Herzinsuffizienz"},
		{"8", "Depression"},
		{"9", "Rückenschmerz"},
		{"10", "Rheuma"},
		{"11", "Osteoporose"},
		{"30", "Diabetes Typ 2 und KHK"},
		{"31", "Asthma und Diabetes Typ 2"},
		{"32", "COPD und Diabetes Typ 2"},
		{"33", "COPD und KHK"},
		{"34", "COPD, Diabetes Typ 2 und KHK"},
		{"35", "Asthma und KHK"},
		{"36", "Asthma, Diabetes Typ 2 und KHK"},
		{"37", "Brustkrebs und Diabetes Typ 2"},
		{"38", "Diabetes Typ 1 und KHK"},
		{"39", "Asthma und Diabetes Typ 1"},
		{"40", "Asthma und Brustkrebs"},
		{"41", "Brustkrebs und KHK"},
		{"42", "Brustkrebs und COPD"},
		{"43", "COPD und Diabetes Typ 1"},
		{"44", "Brustkrebs, Diabetes Typ 2 und KHK"},
		{"45", "Asthma, Brustkrebs und Diabetes Typ 2"},
		{"46", "Brustkrebs und Diabetes Typ 1"},
		{"47", "COPD, Diabetes Typ 1 und KHK"},
		{"48", "Brustkrebs, COPD und Diabetes Typ 2"},
		{"49", "Asthma, Diabetes Typ 1 und KHK"},
		{"50", "Asthma, Brustkrebs und KHK"},
		{"51", "Brustkrebs, COPD und KHK"},
		{"52", "Brustkrebs, COPD, Diabetes Typ 2 und KHK"},
		{"53", "Asthma, Brustkrebs, Diabetes Typ 2 und KHK"},
		{"54", "Brustkrebs, Diabetes Typ 1 und KHK"},
		{"55", "Asthma, Brustkrebs und Diabetes Typ 1"},
		{"56", "Asthma, Brustkrebs, Diabetes Typ 1 und KHK"},
		{"57", "Brustkrebs, COPD und Diabetes Typ 1"},
		{"58", "Brustkrebs, COPD, Diabetes Typ 1 und KHK"},
	}
)
