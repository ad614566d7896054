package image

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout"
)

func TestPublishedImagesAreNewCards(t *testing.T) {
	for name, can := range map[string]string{g2Image: "", g21Image: "123123", insurerImage: ""} {
		img := mustRead(t, published(t, name))
		if img.States != nil || img.Card.Hidden != nil || !reflect.DeepEqual(img.Secrets.Passwords, layout.PasswordStates{}) || img.Secrets.CAN != can {
			t.Errorf("%s: got %v, hidden %v, %+v and the CAN %q", name, img.States, img.Card.Hidden, img.Secrets.Passwords, img.Secrets.CAN)
		}
	}
}

func TestStatesAreReadOrNamedAsNotHeld(t *testing.T) {
	pwd := func(id string, properties ...string) string {
		return child("PWD", "", append(properties, "pwdIdentifier="+id)...)
	}
	folder := func(f layout.Folder, status, children string) string {
		return child("ADF", children, fmt.Sprintf("applicationIdentifier={%X}", f.AID()), "lifeCycleStatus="+status)
	}
	application := func(id string, off bool, pins ...string) string {
		return fmt.Sprintf(`<cardImage><ehc><applications><application><applicationId>%s</applicationId><deactivated>%t</deactivated>
			<containers>%s</containers></application></applications></ehc></cardImage>`, id, off, strings.Join(pins, ""))
	}
	pin := func(ref int, inner string) string { return fmt.Sprintf(`<pin pinRef="%d">%s</pin>`, ref, inner) }
	type states = layout.PasswordStates
	type state = layout.PINState
	const oneTry = "<PINRetryCounter>1</PINRetryCounter>"
	for name, c := range map[string]struct {
		xml     string
		want    states
		hidden  []layout.Folder
		notHeld string
	}{
		"counters":            {xml: cardWith(pwd("01", "retryCounter=0a", "startRetryCounter=0c", "pukUsage=10")), want: states{PIN: state{Start: 12, Failed: 2}, PUKUsed: -6}},
		"an empty PIN":        {xml: cardWith(pwd("01", "transportStatus=leerPIN")), want: states{PIN: state{Transport: layout.EmptyPIN}}},
		"the representative":  {xml: cardWith(pwd("0d", "retryCounter=00", "pukUsage=00")), want: states{Representative: state{Failed: 3}}},
		"switches":            {xml: cardWith(pwd("03", "flagEnabled=TRUE") + pwd("04", "flagEnabled=FALSE") + pwd("0c", "flagEnabled=FALSE")), want: states{Switched: []layout.PIN{3, 12}}},
		"a switch of G2":      {xml: cardWith(folder(layout.DFGDD, activated, pwd("05", "flagEnabled=FALSE"))), want: states{Switched: []layout.PIN{5}}},
		"a hidden folder":     {xml: cardWith(folder(layout.DFAMTS, deactivated, "")), hidden: []layout.Folder{layout.DFAMTS}},
		"DF.ESIGN":            {xml: cardWith(folder(layout.DFESIGN, deactivated, "")), notHeld: "DF.ESIGN has the life cycle status DEACTIVATED"},
		"a terminated folder": {xml: cardWith(folder(layout.DFNFD, "TERMINATED", "")), notHeld: "DF.NFD has the life cycle status TERMINATED"},
		"PIN.QES":             {xml: cardWith(folder(layout.DFQES, activated, pwd("01", "retryCounter=00"))), notHeld: "PWD is blocked"},
		"an unknown status":   {xml: cardWith(pwd("01", "transportStatus=other")), notHeld: "PIN.CH has the status other"},
		"too many tries":      {xml: cardWith(pwd("01", "retryCounter=04", "startRetryCounter=03")), notHeld: "PIN.CH has 4 of 3 tries left"},
		"a faulty counter":    {xml: cardWith(pwd("01", "pukUsage=-1")), notHeld: `PUK.CH has the faulty counter "-1"`},

		"cardImage: counters":        {xml: application("ROOT", false, pin(2, oneTry), pin(1, oneTry+"<PUKRetryCounter>0</PUKRetryCounter>")), want: states{PIN: state{Failed: 2}, PUKUsed: 10}},
		"cardImage: transport":       {xml: application("ROOT", false, pin(1, "<status>TRANSPORT_PIN</status>")), want: states{PIN: state{Transport: layout.TransportPIN}}},
		"cardImage: blocked":         {xml: application("ROOT", false, pin(13, "<status>BLOCKED</status>")), want: states{Representative: state{Failed: 3}}},
		"cardImage: a hidden folder": {xml: application("DPE", true), hidden: []layout.Folder{layout.DFDPE}},
		"cardImage: PIN.CH alone":    {xml: application("ROOT", false, pin(1, oneTry), pin(2, "")), want: states{PIN: state{Failed: 2}}},
		"cardImage: an own counter":  {xml: application("ROOT", false, pin(1, ""), pin(2, oneTry)), notHeld: "MRPIN.home has 1 of 3 tries left"},
		"cardImage: an own value":    {xml: application("ROOT", false, pin(1, "<PIN>123456</PIN>"), pin(2, "<PIN>654321</PIN>")), notHeld: "MRPIN.home has another value than PIN.CH"},
	} {
		img := mustRead(t, []byte(c.xml))
		var notHeld []string
		for _, s := range img.States {
			if !s.Held {
				notHeld = append(notHeld, s.String())
			}
		}
		if got := img.Secrets.Passwords; !reflect.DeepEqual(got, c.want) || !slices.Equal(img.Card.Hidden, c.hidden) {
			t.Errorf("%s: got %+v and hidden %v, want %+v and %v", name, got, img.Card.Hidden, c.want, c.hidden)
		}
		if got := strings.Join(notHeld, "; "); got != c.notHeld || img.States == nil {
			t.Errorf("%s: of the states %v, %q is not held, want %q", name, img.States, got, c.notHeld)
		}
	}
}

func TestARepresentativesPINAndADeactivatedRecordAreRead(t *testing.T) {
	text := string(published(t, g21Image))
	representative := strings.Index(text, `id="PIN.AMTS_REP"`)
	text = text[:representative] + strings.Replace(text[representative:], "26123456FF", "26654321FF", 1)
	consents := strings.Index(text, `id="EF.EinwilligungGDD"`)
	text = text[:consents] + strings.Replace(text[consents:], `"recordLifeCycleStatus">ACTIVATED`, `"recordLifeCycleStatus">DEACTIVATED`, 1)
	img := mustRead(t, []byte(text))
	if got := img.Secrets; got.RepresentativePIN != "654321" || got.PIN != layout.TestPIN {
		t.Errorf("PIN.AMTS_REP is %q and PIN.CH %q", got.RepresentativePIN, got.PIN)
	}
	if got := img.Card.Files["EF.EinwilligungGDD"].Inactive; !slices.Equal(got, []int{1}) {
		t.Errorf("got the deactivated records %v, want [1]", got)
	}
}
