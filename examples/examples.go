// Package examples holds the sample files, so that the program can carry them.
package examples

import _ "embed" // for the files below

// Order is order.csv: three invented people.
//
//go:embed order.csv
var Order string
