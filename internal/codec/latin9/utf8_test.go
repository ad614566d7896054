package latin9

import "testing"

func TestFindUTF8(t *testing.T) {
	for _, text := range []string{"Grödersby", "Straße", "5 €", "Miloš", "Bożena", "Aydın", "Kovač", "O’Brien", "Иван", "Mu\u0308ller", "M\xFCller in Köln"} {
		if offset, _ := FindUTF8([]byte(text)); offset < 0 {
			t.Errorf("the UTF-8 in %q was not found", text)
		}
	}
	for _, text := range []string{"Grödersby", "MATÚŠ", "KLÍŠ", "JOÃO", "Ãnhaia", "VÄŽA", "«Ä»", "Fuß€", "«café\u00A0»", "ÄÖÜäöüß-€ŠšŽžŒœŸ", "Ä§ für"} {
		data, err := Encode(text)
		if offset, meant := FindUTF8(data); err != nil || offset >= 0 {
			t.Errorf("%q: found %q at %d, error %v", text, meant, offset, err)
		}
	}
}
