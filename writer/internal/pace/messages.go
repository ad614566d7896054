package pace

import (
	"slices"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// SetBoth is the P1 of the MSE SET that chooses the key for PACE (gemSpec_COS N102.448).
const SetBoth = 0xC1

const (
	// protocol is id-PACE-ECDH-GM-AES-CBC-CMAC-128, 0.4.0.127.0.7.2.2.4.2.2.
	protocol = "\x04\x00\x7F\x00\x07\x02\x02\x04\x02\x02"
	version  = "\x02"
	// curveID is brainpoolP256r1 (gemSpec_COS N102.454).
	curveID = "\x0D"
	// keyRef is SK.CAN in the MF.
	keyRef = "\x02"

	tagCurve    = 0x84
	tagTemplate = 0x7C
)

// A step is one GENERAL AUTHENTICATE. Its command and its answer each hold one
// object in a template, except that the first command's template is empty.
type step struct{ command, answer uint32 }

var (
	nonceStep     = step{0, 0x80}
	mappingStep   = step{0x81, 0x82}
	agreementStep = step{0x83, 0x84}
	tokenStep     = step{0x85, 0x86}

	steps = []step{nonceStep, mappingStep, agreementStep, tokenStep}
)

// class says whether the protocol goes on after the step.
func (s step) class() byte {
	if s == tokenStep {
		return 0
	}
	return apdu.ClaChained
}

// wrap codes a step's object. A tag of 0 stands for none.
func wrap(tag uint32, value []byte) []byte {
	if tag == 0 {
		return tlv.Encode(tagTemplate)
	}
	return tlv.Encode(tagTemplate, tlv.Encode(tag, value))
}

// unwrap undoes wrap, and returns the tag that it finds.
func unwrap(data []byte) (tag uint32, value []byte, err error) {
	template, rest, err := tlv.Next(data)
	var object tlv.Object
	if err == nil && len(rest) == 0 && len(template.Value) > 0 {
		object, rest, err = tlv.Next(template.Value)
	}
	switch {
	case err != nil:
		return 0, nil, report.Errorf("%w: %w", ErrData, err)
	case template.Tag != tagTemplate || len(rest) > 0 || object.Tag == 0 && len(template.Value) > 0:
		return 0, nil, report.Errorf("%w: it is not one data object in a template", ErrData)
	}
	return object.Tag, object.Value, nil
}

// choice is the MSE SET of a host. It names no curve, as gematik's clients do not.
func choice() apdu.Command {
	data := slices.Concat(tlv.Encode(sm.TagAlgorithm, []byte(protocol)), tlv.Encode(sm.TagKey, []byte(keyRef)))
	return apdu.Command{INS: apdu.InsManageSecurity, P1: SetBoth, P2: sm.TemplateAuth, Data: data}
}

// JudgeChoice returns a card's answer to the data of the MSE SET, which may name
// the curve (gemSpec_COS 14.9.9.7, 14.9.9.8, N104.300).
func JudgeChoice(data []byte, hasCAN bool) apdu.Status {
	objects, err := tlv.Split(data)
	curve := curveID
	if len(objects) == 3 && objects[2].Tag == tagCurve {
		objects, curve = objects[:2], string(objects[2].Value)
	}
	switch {
	case err != nil, len(objects) != 2, objects[0].Tag != sm.TagAlgorithm, objects[1].Tag != sm.TagKey:
		return apdu.WrongData
	case !hasCAN || string(objects[1].Value) != keyRef:
		return apdu.KeyNotFound
	case string(objects[0].Value) != protocol || curve != curveID:
		return apdu.UnsupportedFunction
	}
	return apdu.OK
}

// Offered reports whether the content of EF.CardAccess names this protocol, in
// this version and on this curve. The file is a set of such offers (BSI TR-03110-3, A.1).
func Offered(cardAccess []byte) bool {
	const tagSet, tagSequence, tagOID, tagInteger = 0x31, 0x30, 0x06, 0x02
	want := tlv.Encode(tagSequence,
		tlv.Encode(tagOID, []byte(protocol)), tlv.Encode(tagInteger, []byte(version)), tlv.Encode(tagInteger, []byte(curveID)))
	set, _, err := tlv.Next(cardAccess)
	if err != nil || set.Tag != tagSet {
		return false
	}
	offers, _ := tlv.Split(set.Value)
	return slices.ContainsFunc(offers, func(o tlv.Object) bool { return slices.Equal(o.Raw, want) })
}
