package main

import "github.com/tkpers/tkpers/internal/report"

// orderAdvice is what the terminal says about orders.
var orderAdvice = report.Phrases{}
