package face_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/face"
)

func ExampleWrite() {
	number, err := iccsn.Parse("80276881230000000001")
	if err != nil {
		log.Fatal(err)
	}
	front := face.Front{
		Vorname: "Kriemhild Amelie Abigail Hannelore", Namenszusatz: "Freifrau", Nachname: "Bruser",
		Insurer: "Test GKV-SV", IK: "109500969", KVNR: "X110639491",
		ICCSN: number, Generation: layout.G21,
	}
	if lines, shortened := front.NameLines(); shortened {
		fmt.Printf("shortened to %q\n", lines)
	}
	var pdf bytes.Buffer
	if err := face.Write(&pdf, []face.Front{front}, face.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.5s\n", pdf.Bytes())
	// Output:
	// shortened to ["Kriemhild Amelie Abigail H." "Freifrau Bruser"]
	// %PDF-
}
