package virtual

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout"
)

const (
	releasedState = "../../cmd/tkpers/testdata/released/card.json"
	shortVersion2 = "EF0AC003020000C103040502"
)

func TestAnEarlyStateDescribesItselfLikeANewCard(t *testing.T) {
	for _, c := range []struct {
		name, from, to string
		kept           layout.Name
	}{
		{name: "as tkpers made it"},
		{"another version", shortVersion2, "EF0AC003020000C103090000", layout.Version2},
		{"other buffers", "E011020208090203008002", "E011020208090203007002", layout.ATR},
		{"another directory", `"61084F06D27600014408",`, "", layout.DIR},
	} {
		path, text := filepath.Join(t.TempDir(), "card.json"), strings.Replace(string(must(os.ReadFile(releasedState))), c.from, c.to, 1)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		content := must(Load(path)).Content()
		for _, name := range []layout.Name{layout.ATR, layout.Version2, layout.DIR} {
			got := content.Files[name]
			if renewed := reflect.DeepEqual(got, initial(content, layout.EF{Name: name})); renewed == (name == c.kept) {
				t.Errorf("%s: %s is %X%X; got renewed = %v, want %v", c.name, name, got.Data, got.Records, renewed, !renewed)
			}
		}
	}
}

func TestALaterStateKeepsTheShortVersionOfItsImage(t *testing.T) {
	card, path := newCard(t, nil), filepath.Join(t.TempDir(), "card.json")
	card.content.Files[layout.Version2] = layout.File{Data: earlyVersion2(layout.G21)}
	if err := card.Persist(path); err != nil {
		t.Fatal(err)
	}
	talk(t, must(Load(path)), "00B09100 00 > "+shortVersion2+" 9000")
}
