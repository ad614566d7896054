package image

import (
	"fmt"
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

func TestPasswordsAreDeliveredAsInImages(t *testing.T) {
	for g, name := range map[layout.Generation]string{layout.G2: g2Image, layout.G21: g21Image} {
		objects := objectsOf(t, name)
		for _, p := range layout.Passwords(g) {
			o := objects[p.Name]
			equal(t, p.Name+" is local", fmt.Sprint(p.Ref&layout.Local != 0), fmt.Sprint(o.parent != "MF"))
			equal(t, p.Name+" is on", fmt.Sprint(!p.Optional), strings.ToLower(property(o.Node, "flagEnabled")))
		}
	}
}

func TestTraitsMatchImages(t *testing.T) {
	attributes := map[string]layout.Traits{
		"flagTransactionMode": layout.Transactional, "flagChecksum": layout.Checksummed, "flagRecordLifeCycleStatus": layout.RecordLifeCycle,
	}
	for g, name := range map[layout.Generation]string{layout.G2: g2Image, layout.G21: g21Image} {
		objects := objectsOf(t, name)
		for _, ef := range layout.Files(g) {
			for id, trait := range attributes {
				if !ef.Folder.Optional() {
					theirs := property(objects[string(ef.Name)].Node, id) == "TRUE"
					equal(t, fmt.Sprint(g, " ", ef.Name, " ", id), fmt.Sprint(ef.Traits&trait != 0), fmt.Sprint(theirs))
				}
			}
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
