//go:build !windows

package durable

// Outside Windows, an open file is in nobody's way.

func mayBeOpen(error) bool { return false }

func probe(string, bool) error { return nil }
