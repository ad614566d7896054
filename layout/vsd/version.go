package vsd

import "github.com/tkpers/tkpers/layout"

// SchemaVersion returns the version of the schema that [Build] follows.
func SchemaVersion() layout.VersionNumber { return layout.VersionNumber{Major: 5, Minor: 2} }

// FormerSchemaVersion returns the version of the older schema that [Read] takes too.
func FormerSchemaVersion() layout.VersionNumber { return layout.VersionNumber{Major: 5, Minor: 1} }

// StorageVersion returns the version of the files' structure that [Build] states in EF.StatusVD.
func StorageVersion() layout.VersionNumber { return layout.VersionNumber{Major: 3, Patch: 4} }
