package image

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/layout"
)

func objectsOf(t *testing.T, image string) map[string]object {
	t.Helper()
	root, err := xmldoc.Parse(published(t, image))
	if err != nil {
		t.Fatal(err)
	}
	objects := map[string]object{}
	collect(objects, attribute(root.Find("objectSystem"), "root").Find("child"), "")
	return objects
}

func TestKeysAndPasswordsMatchImages(t *testing.T) {
	for g, name := range map[layout.Generation]string{layout.G2: g2Image, layout.G21: g21Image} {
		objects := objectsOf(t, name)
		for _, key := range layout.PrivateKeys(g) {
			ef, _ := layout.Lookup(g, key.Certificate)
			if ef.Folder.Optional() {
				continue
			}
			o := objects[key.Name]
			equal(t, key.Name, ef.Folder.String(), o.parent)
			equalHex(t, o.Node, "keyIdentifier", int(key.ID))
			either := slices.Compact([]string{granted(o.Node, "00||88||00||00"), granted(o.Node, "00||2a||9e||9a")})
			equal(t, key.Name, spell(key.Sign, ""), strings.Join(either, ""))
		}
		for _, p := range layout.Passwords(g) {
			o := objects[p.Name]
			equal(t, p.Name, p.Folder.String(), o.parent)
			equalHex(t, o.Node, "pwdIdentifier", int(p.Ref&^layout.Local))
			equal(t, p.Name+" is local", fmt.Sprint(p.Ref&layout.Local != 0), fmt.Sprint(o.parent != "MF"))
			equal(t, p.Name+" is on", fmt.Sprint(!p.Optional), strings.ToLower(property(o.Node, "flagEnabled")))
			switchable := strings.Contains(withoutSpace(property(o.Node, "accessRules")), "00||28||00||")
			equal(t, p.Name+" can be switched", fmt.Sprint(p.Switchable), fmt.Sprint(switchable))
		}
	}
}

// Only the HBA's image states short identifiers in DF.QES, and only the insurer's shows an eGK's.
func TestQESMatchesImages(t *testing.T) {
	hba, insurer := objectsOf(t, hbaImage), string(published(t, insurerImage))
	checkFolder(t, layout.DFQES, hba["DF.QES"])
	for _, key := range layout.PrivateKeys(layout.G21) {
		ef, _ := layout.Lookup(layout.G21, key.Certificate)
		if ef.Folder != layout.DFQES {
			continue
		}
		theirs := hba[strings.Replace(string(ef.Name), ".CH.", ".HP.", 1)].Node
		equalHex(t, theirs, "fileIdentifier", int(ef.FID))
		equalHex(t, theirs, "shortFileIdentifier", int(ef.SFI))
		for _, want := range []string{
			fmt.Sprintf(`fileId="%04X" name="CERT_QES`, ef.FID),
			fmt.Sprintf(`keyRef="%02X" name="%s"`, 0x80|key.ID, strings.ToUpper(strings.ReplaceAll(key.Name, ".", "_"))),
		} {
			if !strings.Contains(insurer, want) {
				t.Errorf("the insurer's image lacks %s", want)
			}
		}
	}
}
