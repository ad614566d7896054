package gzipdoc

// cacheSize bounds the documents in a [Cache].
const cacheSize = 1024

// A Cache remembers compressed documents, so that a recurring one is compressed only once. The
// zero value is ready; it is not safe for concurrent use.
type Cache struct {
	members map[string][]byte
}

// Member returns doc as a gzip member, which the caller must not change. As
// with [Pack], the caller checks it against room.
func (c *Cache) Member(doc []byte, room int) []byte {
	member, ok := c.members[string(doc)]
	if !ok {
		if c.members == nil || len(c.members) == cacheSize {
			c.members = map[string][]byte{}
		}
		member = compress(quick, nil, doc)
		c.members[string(doc)] = member
	}
	if len(member) > room {
		return compress(thorough, nil, doc)
	}
	return member
}

// Pack returns what the function [Pack] does.
func (c *Cache) Pack(doc []byte, room int) []byte {
	return withLength(append(make([]byte, LengthSize), c.Member(doc, room-LengthSize)...))
}
