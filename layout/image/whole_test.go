package image

import (
	"bytes"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
)

// objectsIn returns the objects of a <card> by their ids.
func objectsIn(card *xmldoc.Node) map[string]object {
	objects := map[string]object{}
	collect(objects, attribute(card.Find("objectSystem"), "root").Find("child"), "")
	return objects
}

func values(parent *xmldoc.Node, element string) map[string]string {
	found := map[string]string{}
	for _, n := range parent.All(element) {
		found[n.Attr("id")] = n.Value()
	}
	return found
}

// A grant is one command under one interface, life cycle status and security environment.
type grant struct{ scope, header string }

var ruleParts = regexp.MustCompile(`(C[BL])\{|\[(\w+,[^,]+),|\(\{([^}]*)\},`)

// grants multiplies out every condition in a value of accessRules.
func grants(rules string) map[grant]string {
	rules = withoutSpace(rules)
	found := map[grant]string{}
	var medium, status string
	for _, m := range ruleParts.FindAllStringSubmatchIndex(rules, -1) {
		switch {
		case m[2] >= 0:
			medium = rules[m[2]:m[3]]
		case m[4] >= 0:
			status = rules[m[4]:m[5]]
		default:
			alternatives, _ := expression(rules[m[1]:])
			for i, terms := range alternatives {
				alternatives[i] = withSingleFlags(terms)
			}
			for header := range strings.SplitSeq(rules[m[6]:m[7]], ",") {
				found[grant{medium + " " + status, header}] = normalForm(alternatives)
			}
		}
	}
	return found
}

// withSingleFlags spells a role as one term for each of its flags, as gematik does for one key.
func withSingleFlags(terms []string) (split []string) {
	for _, term := range terms {
		digits, isRole := strings.CutPrefix(term, "AUTCHAT(cvc_FlagList_TI:")
		if !isRole {
			split = append(split, term)
			continue
		}
		flags := layout.Flags(must(strconv.ParseUint(strings.TrimSuffix(digits, ")"), 16, 56)))
		for bit := range 56 {
			if flags&layout.Flag(bit) != 0 {
				split = append(split, "b"+strconv.Itoa(bit))
			}
		}
	}
	return split
}

// compareRules lets a header of ours have a wildcard where gematik's G2 image lists the values.
func compareRules(t *testing.T, what string, g layout.Generation, ourText, theirText string) {
	t.Helper()
	ours, theirs := grants(ourText), grants(theirText)
	if theirText != "" && len(theirs) == 0 {
		t.Errorf("%s: found no rule in %s", what, theirText)
	}
	unmatched := maps.Clone(ours)
	for their, want := range theirs {
		got, ok := ours[their]
		delete(unmatched, their)
		for our, condition := range ours {
			pattern := strings.NewReplacer("?", ".", "|", `\|`).Replace(our.header)
			if !ok && g == layout.G2 && our.scope == their.scope && regexp.MustCompile(pattern).MatchString(their.header) {
				got = condition
				delete(unmatched, our)
			}
		}
		if got != want {
			t.Errorf("%s, %v:\ngot  %s\nwant %s", what, their, got, want)
		}
	}
	for our := range unmatched {
		t.Errorf("%s: gematik has no rule for %v", what, our)
	}
}

// sameValue disregards the case of hexadecimal digits, the zeros before a length, and the order of algorithms.
func sameValue(id, ours, theirs string) bool {
	switch id {
	case "numberOfOctet", "positionLogicalEndOfFile":
		return isHex(ours, int(must(strconv.ParseUint(theirs, 16, 16))))
	case "listAlgorithmIdentifier":
		parts := func(list string) []string {
			return slices.Sorted(slices.Values(regexp.MustCompile(`\w+|\W`).FindAllString(list, -1)))
		}
		return slices.Equal(parts(ours), parts(theirs))
	}
	_, err := decodeHex(ours)
	return ours == theirs || err == nil && strings.EqualFold(ours, theirs)
}

// ownValues are where a whole card departs from gematik's images on purpose.
var ownValues = []string{
	// No card has the administrators' root, so it follows the root of the roles.
	"PuK.RCA.ADMINCMS.CS.E256 P", "PuK.RCA.ADMINCMS.CS.E256 expirationDate", "PuK.RCA.ADMINCMS.CS.E256 privateKey",
	// The G2 image leaves these to the manufacturer, and ours has the values of G2.1.
	"g2 PIN.AMTS_REP PUK", "g2 PrK.AMTS.ENC.E256 keyAvailable",
}

func TestWholeCardIsGematiksImageOnceMore(t *testing.T) {
	for g, name := range map[layout.Generation]string{layout.G2: g2Image, layout.G21: g21Image} {
		t.Run(g.String(), func(t *testing.T) {
			img := mustRead(t, published(t, name))
			data := must(img.WholeCard())
			testenv.Run(t, data, "xmllint", "--noout", "-")
			ourCard, theirCard := must(xmldoc.Parse(data)), must(xmldoc.Parse(published(t, name)))
			ours, theirs := objectsIn(ourCard), objectsIn(theirCard)
			equal(t, "objects", strings.Join(slices.Sorted(maps.Keys(ours)), " "), strings.Join(slices.Sorted(maps.Keys(theirs)), " "))
			for id, their := range theirs {
				equal(t, id+"'s folder", ours[id].parent, their.parent)
				compareObjects(t, g, ours[id].Node, their.Node)
			}
			if !reflect.DeepEqual(ourCard.Attrs, theirCard.Attrs) {
				t.Errorf("got the head %v, want %v", ourCard.Attrs, theirCard.Attrs)
			}
			compareValues(t, g, "objectSystem", values(ourCard.Find("objectSystem"), "attribute"), values(theirCard.Find("objectSystem"), "attribute"))
			ourCommons, theirCommons := values(ourCard.Find("commons"), "common"), values(theirCard.Find("commons"), "common")
			delete(theirCommons, "INIT.FILE") // a path on gematik's machine
			theirCommons["imageVersion"] = ourCommons["imageVersion"]
			compareValues(t, g, "commons", ourCommons, theirCommons)
		})
	}
}

func compareObjects(t *testing.T, g layout.Generation, ours, theirs *xmldoc.Node) {
	t.Helper()
	id := theirs.Attr("id")
	if ours == nil {
		return
	}
	if !reflect.DeepEqual(ours.Attrs, theirs.Attrs) {
		t.Errorf("got the object %v, want %v", ours.Attrs, theirs.Attrs)
	}
	if !slices.EqualFunc(ours.Children, theirs.Children, func(a, b *xmldoc.Node) bool { return a.Name == b.Name }) {
		t.Errorf("%s has other elements than gematik's", id)
	}
	compareValues(t, g, id, values(ours.Find("attributes"), "attribute"), values(theirs.Find("attributes"), "attribute"))
	ourRecords, theirRecords := ours.Find("records").All("record"), theirs.Find("records").All("record")
	if len(ourRecords) != len(theirRecords) {
		t.Errorf("%s: got %d records, want %d", id, len(ourRecords), len(theirRecords))
		return
	}
	for i := range theirRecords {
		compareValues(t, g, id, values(ourRecords[i], "attribute"), values(theirRecords[i], "attribute"))
	}
}

func compareValues(t *testing.T, g layout.Generation, owner string, ours, theirs map[string]string) {
	t.Helper()
	equal(t, owner+"'s attributes", strings.Join(slices.Sorted(maps.Keys(ours)), " "), strings.Join(slices.Sorted(maps.Keys(theirs)), " "))
	for id, want := range theirs {
		switch what := owner + " " + id; {
		case strings.HasPrefix(id, "accessRules"):
			compareRules(t, what, g, ours[id], want)
		case id == "uniqueID", slices.Contains(ownValues, what), slices.Contains(ownValues, g.String()+" "+what):
		case !sameValue(id, ours[id], want):
			t.Errorf("%s: got %.60q, want %.60q", what, ours[id], want)
		}
	}
}

// used returns a card on which every state has left that of a new one.
func used(g layout.Generation) Image {
	img := full(g)
	img.Secrets.CAN, img.Secrets.RepresentativePIN = "987654", "13572468"
	img.Secrets.Passwords = layout.PasswordStates{
		PIN: layout.PINState{Start: 12, Failed: 1, Transport: layout.TransportPIN}, Representative: layout.PINState{Failed: 3},
		PUKUsed: layout.PUKUses, Switched: []layout.PIN{layout.MRPINNFD, layout.MRPINGDD},
	}
	img.Card.Hidden = []layout.Folder{layout.DFNFD}
	consents := img.Card.Files[layout.Einwilligung]
	consents.Inactive = []int{2}
	img.Card.Files[layout.Einwilligung] = consents
	return img
}

func TestStatesAreWrittenWithAndWithoutATemplate(t *testing.T) {
	for g, name := range map[layout.Generation]string{layout.G2: g2Image, layout.G21: g21Image} {
		img := used(g)
		whole, filled := must(img.WholeCard()), must(must(ReadTemplate(bytes.NewReader(published(t, name)))).Fill(img))
		for _, data := range [][]byte{whole, filled} {
			read := mustRead(t, data)
			slices.Sort(read.Secrets.Passwords.Switched)
			if got, want := read.Secrets.Passwords, img.Secrets.Passwords; !reflect.DeepEqual(got, want) {
				t.Errorf("%v: read back %+v, want %+v", g, got, want)
			}
			objects := objectsIn(must(xmldoc.Parse(data)))
			want := map[[2]string]string{
				{"PIN.CH", "startRetryCounter"}: "0C", {"PIN.CH", "retryCounter"}: "0B", {"PIN.CH", "pukUsage"}: "00",
				{"PIN.CH", "transportStatus"}: "transportPIN", {"PIN.CH", "secret"}: "26654321FFFFFFFF",
				{"PIN.AMTS_REP", "retryCounter"}: "00", {"PIN.AMTS_REP", "secret"}: "2813572468FFFFFF",
				{"MRPIN.NFD", "flagEnabled"}: "TRUE", {"MRPIN.GDD", "flagEnabled"}: "FALSE", {"MRPIN.DPE", "flagEnabled"}: "FALSE",
				{"DF.HCA", "lifeCycleStatus"}: "DEACTIVATED", {"DF.NFD", "lifeCycleStatus"}: "DEACTIVATED", {"DF.DPE", "lifeCycleStatus"}: "ACTIVATED",
			}
			if g == layout.G21 {
				want[[2]string{"SK.CAN", "can"}] = "26987654FFFFFFFF"
			}
			for at, value := range want {
				if got := property(objects[at[0]].Node, at[1]); got != value {
					t.Errorf("%v, %v: got %q, want %q", g, at, got, value)
				}
			}
			for i, record := range objects["EF.Einwilligung"].Find("records").All("record") {
				if got := attribute(record, "recordLifeCycleStatus").Value(); (got == "DEACTIVATED") != (i == 1) {
					t.Errorf("%v: record %d is %s", g, i+1, got)
				}
			}
		}
	}
}

func TestTemplateRefusesAStateForWhichItHasNoObject(t *testing.T) {
	for want, change := range map[string]func(*Image){
		"has no DF.NFD":    func(img *Image) { img.Card.Hidden = []layout.Folder{layout.DFNFD} },
		"has no MRPIN.DPE": func(img *Image) { img.Secrets.Passwords.Switched = []layout.PIN{layout.MRPINDPE} },
	} {
		img := sample()
		change(&img)
		if _, err := must(ReadTemplate(strings.NewReader(smallTemplate()))).Fill(img); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestWholeCardRefusals(t *testing.T) {
	for want, change := range map[string]func(*Image){
		"no form for the generation":   func(img *Image) { img.Card.Generation = layout.G1Plus },
		"EF.VD: the card has no such":  func(img *Image) { delete(img.Card.Files, layout.VD) },
		`has no file "EF.TTN"`:         func(img *Image) { img.Card.Files[layout.TTN] = layout.File{} },
		"room for 850 bytes, not 851":  func(img *Image) { img.Card.Files[layout.PD] = layout.File{Data: make([]byte, 851)} },
		"room for 4 records, not 5":    func(img *Image) { img.Card.Files[layout.Version] = layout.File{Records: make([][]byte, 5)} },
		"content of EF.PD is not know": func(img *Image) { img.Card.Files[layout.PD] = layout.File{Unreadable: "6982"} },
		"such a state of PIN.CH":       func(img *Image) { img.Secrets.Passwords.PIN.Failed = 4 },
		"the can must be":              func(img *Image) { img.CAN = "12<456" },
		"PrK.CH.AUT.E256: ":            func(img *Image) { img.Secrets.PrivateKeys = map[layout.Name][]byte{layout.AUTE256: {0x30}} },
	} {
		img := full(layout.G21)
		change(&img)
		if _, err := img.WholeCard(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// FuzzWholeCard demands that the states of any image survive being written.
func FuzzWholeCard(f *testing.F) {
	f.Add(cardWith(child("PWD", "", "pwdIdentifier=01", "secret=26123456FFFFFFFF", "startRetryCounter=05", "retryCounter=01", "pukUsage=ff", "transportStatus=Leer-PIN") +
		child("MultireferencePWD", "", "pwdIdentifier=03", "flagEnabled=TRUE")))
	f.Fuzz(func(t *testing.T, xml string) {
		read, err := Read(strings.NewReader(xml))
		if err != nil {
			return
		}
		img := full(layout.G2)
		img.Secrets.Passwords = read.Secrets.Passwords
		got, want := mustRead(t, must(img.WholeCard())).Secrets.Passwords, img.Secrets.Passwords
		slices.Sort(got.Switched)
		slices.Sort(want.Switched)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("read back %+v, want %+v", got, want)
		}
	})
}
