package xsd

import (
	"encoding/xml"
	"sync"
)

const dsig = "http://www.w3.org/2000/09/xmldsig#"

// Signature returns the declaration of ds:Signature.
func Signature() *Element { return signatureElements()[xml.Name{Space: dsig, Local: "Signature"}] }

// signatureElements are the global elements of xmldsig-core-schema.xsd. A URI may be any text.
var signatureElements = sync.OnceValue(func() map[xml.Name]*Element {
	globals := map[xml.Name]*Element{}
	global := func(p Particle) Particle {
		p.Element.Type = xml.Name{Space: dsig, Local: p.Element.Name.Local + "Type"}
		globals[p.Element.Name] = p.Element
		return p
	}
	var (
		text      = &Simple{}
		id        = Attribute{Name: "Id", Value: &ID}
		algorithm = Attribute{Name: "Algorithm", Value: text, Required: true}
		uri       = Attribute{Name: "URI", Value: text}
		kind      = Attribute{Name: "Type", Value: text}
		other     = wildcard(Wildcard{Other: true})
		others    = other.list().maybe()
	)
	number := func(name string) Particle { return leaf(name, &binary) }

	transform := global(mixed("Transform", choice(other, leaf("XPath", text)).list().maybe()).with(algorithm))
	transforms := global(parent("Transforms", transform.list()))
	reference := global(parent("Reference",
		transforms.maybe(),
		global(mixed("DigestMethod", others).with(algorithm)),
		global(leaf("DigestValue", &binary)),
	).with(id, uri, kind))
	signedInfo := global(parent("SignedInfo",
		global(mixed("CanonicalizationMethod", wildcard(Wildcard{Strict: true}).list().maybe()).with(algorithm)),
		global(mixed("SignatureMethod",
			leaf("HMACOutputLength", &integer).maybe(),
			wildcard(Wildcard{Other: true, Strict: true}).list().maybe(),
		).with(algorithm)),
		reference.list(),
	).with(id))

	dsa := global(parent("DSAKeyValue",
		sequence(number("P"), number("Q")).maybe(), number("G").maybe(), number("Y"), number("J").maybe(),
		sequence(number("Seed"), number("PgenCounter")).maybe(),
	))
	rsa := global(parent("RSAKeyValue", number("Modulus"), number("Exponent")))
	x509 := global(parent("X509Data", choice(
		parent("X509IssuerSerial", leaf("X509IssuerName", text), leaf("X509SerialNumber", &integer)),
		leaf("X509SKI", &binary), leaf("X509SubjectName", text), leaf("X509Certificate", &binary), leaf("X509CRL", &binary), other,
	).list()))
	packet := leaf("PGPKeyPacket", &binary)
	keyInfo := global(mixed("KeyInfo", choice(
		global(leaf("KeyName", text)),
		global(mixed("KeyValue", choice(dsa, rsa, other))),
		global(parent("RetrievalMethod", transforms.maybe()).with(uri, kind)),
		x509,
		global(parent("PGPData", choice(sequence(leaf("PGPKeyID", &binary), packet.maybe(), others), sequence(packet, others)))),
		global(parent("SPKIData", sequence(leaf("SPKISexp", &binary), other.maybe()).list())),
		global(leaf("MgmtData", text)),
		other,
	).list()).with(id))

	object := global(mixed("Object", wildcard(Wildcard{}).list().maybe()).
		with(id, Attribute{Name: "MimeType", Value: text}, Attribute{Name: "Encoding", Value: text}))
	property := global(mixed("SignatureProperty", other.list()).with(id, Attribute{Name: "Target", Value: text, Required: true}))
	global(parent("SignatureProperties", property.list()).with(id))
	global(parent("Manifest", reference.list()).with(id))
	global(parent("Signature",
		signedInfo, global(leaf("SignatureValue", &binary).with(id)), keyInfo.maybe(), object.list().maybe(),
	).with(id))
	return globals
})

func parent(name string, content ...Particle) Particle {
	return Particle{Element: &Element{Name: xml.Name{Space: dsig, Local: name}, Content: content}, Min: 1, Max: 1}
}

func mixed(name string, content ...Particle) Particle {
	p := parent(name, content...)
	p.Element.Mixed = true
	return p
}

func leaf(name string, value *Simple) Particle {
	p := parent(name)
	p.Element.Value = value
	return p
}

func wildcard(w Wildcard) Particle { return Particle{Any: &w, Min: 1, Max: 1} }

func sequence(group ...Particle) Particle { return Particle{Group: group, Min: 1, Max: 1} }

func choice(group ...Particle) Particle { return Particle{Group: group, Choice: true, Min: 1, Max: 1} }

func (p Particle) with(attributes ...Attribute) Particle {
	p.Element.Attributes = attributes
	return p
}

func (p Particle) maybe() Particle {
	p.Min = 0
	return p
}

func (p Particle) list() Particle {
	p.Max = Unbounded
	return p
}
