package file

import (
	"time"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/g1"
)

// codingOf returns the coding of a file, with its example. It is nil for a file
// whose content none of the documents that tkpers follows specifies.
func codingOf(ef layout.EF, g layout.Generation) coding {
	var (
		when   = time.Date(2008, 3, 18, 9, 30, 0, 0, time.UTC)
		schema = layout.VersionNumber{Major: 5, Minor: 2}
		first  = layout.VersionNumber{Major: 1}
	)
	switch ef.Name {
	case layout.ATR:
		return typed[atr]{parse: parseATR, build: buildATR, sample: atr{Buffers: layout.DefaultBuffers(g)}}
	case layout.GDO:
		return typed[gdo]{parse: parseGDO, build: buildGDO, sample: gdo{"80276883110000168583"}}
	case layout.Version:
		return versions(layout.VersionFiles(g)[ef.Name])
	case layout.Version2:
		return version2Coding(layout.VersionFiles(g)[ef.Name])
	case layout.DIR:
		return typed[[]application]{parse: parseDIR, build: buildDIR, sample: []application{{AID: layout.MF.AID()}, {AID: layout.DFHCA.AID()}}}

	case layout.PD:
		return document("<UC_PersoenlicheVersichertendatenXML/>")
	case layout.VD:
		return vdCoding("<UC_AllgemeineVersicherungsdatenXML/>", sampleGVD)
	case layout.GVD:
		return document(sampleGVD)
	case layout.NFD, layout.ENotfalldaten:
		return document("<NFD_Document/>")
	case layout.DPE:
		return document("<DPE_Document/>")
	case layout.Pruefungsnachweis:
		return typed[proof]{parse: parseProof, build: buildProof, sample: proof{Data: layout.Hex{1, 2, 3, 4}}}

	case layout.StatusVD:
		if g.Old() {
			return whole(fixed(g1.Status{Status: "0", Time: when, Version: schema}).timed(time.Second, statusTime))
		}
		return status(layout.Status{Time: when, Schema: schema, Storage: layout.VersionNumber{Major: 3, Patch: 4}})
	case layout.StatusNFD, layout.StatusDPE:
		return status(layout.Status{Time: when, Storage: first})
	case layout.StatusNotfalldaten:
		return whole(fixed(g1.Status{Status: "0", Time: when, Version: first}).timed(time.Second, statusTime))
	case layout.StatusVerordnungen:
		return whole(fixed(g1.NewPrescriptionStatus(when)).timed(time.Second, func(s g1.PrescriptionStatus) time.Time { return s.Time }))

	case layout.EVerordnungTickets:
		return records(fixed(g1.Ticket{Issued: g1.DateOf(when), Medication: "Ibuprofen 400", Practitioner: "Dr. Test", Schema: first, Algorithm: g1.AES256}))
	case layout.EVerordnungsContainer:
		return prescriptionsCoding()
	case layout.Logging:
		if !g.Old() {
			return records(opaque())
		}
		entry := g1.LogEntry{Time: when, ActorName: "Dr. Test", DataType: "VSD", Access: "R"}
		return records(fixed(entry).timed(time.Minute, func(e g1.LogEntry) time.Time { return e.Time }))
	case layout.Verweis:
		return records(fixed(g1.Reference{Service: "AMTS", Instance: "amts.example"}))
	case layout.Einwilligung:
		return records(fixed(g1.Consent{Service: "NFD", Practitioner: "Dr. Test", Date: g1.DateOf(when), Flag: g1.Hex{0}}))
	case layout.TTN:
		return records(fixed(g1.Trial{Region: "FL", Section: 1, Stage: 3, Release: first}))

	case layout.CVCA, layout.CVCard:
		return certificates(ef.Size, describeCV)
	case layout.AUTR2048, layout.AUTNR2048, layout.ENCR2048, layout.ENCVR2048, layout.QESR2048,
		layout.AUTE256, layout.AUTNE256, layout.ENCE256, layout.ENCVE256, layout.QESE256:
		return certificates(ef.Size, describeX509)
	}
	return nil
}

const sampleGVD = "<UC_GeschuetzteVersichertendatenXML/>"

func statusTime(s g1.Status) time.Time { return s.Time }
