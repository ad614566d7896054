package main

import (
	"image"
	"image/png"
	"os"

	"github.com/rogpeppe/go-internal/testscript"
)

// writePicture is the script command "picture FILE". It writes a small PNG.
func writePicture(ts *testscript.TestScript, _ bool, args []string) {
	file, err := os.Create(ts.MkAbs(args[0]))
	ts.Check(err)
	ts.Check(png.Encode(file, image.NewGray(image.Rect(0, 0, 40, 20))))
	ts.Check(file.Close())
}
