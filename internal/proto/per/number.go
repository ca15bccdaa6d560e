package per

import (
	"math/bits"
	"slices"
)

// Integer is any type that holds a whole number.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Number writes v or reads a number from lo to hi, and returns it. After an
// error it returns lo, so the result is always safe as an index.
func (c *Codec) Number(name string, v, lo, hi int64) int64 {
	if c.decoding || lo <= v && v <= hi {
		v = lo + int64(c.offset(uint64(v-lo), uint64(hi-lo)))
	}
	if v < lo || v > hi {
		c.Failf("%s is %d, outside %d to %d", name, v, lo, hi)
	}
	if c.err != nil {
		return lo
	}
	return v
}

// offset codes a constrained whole number (X.691 clause 11.5) from 0 to span.
func (c *Codec) offset(v, span uint64) uint64 {
	if c.variant == Unaligned || span < 255 {
		return c.Raw(v, bits.Len64(span))
	}
	size := octetsFor(span)
	if size > 2 {
		size = int(c.Number("length of a number", int64(octetsFor(v)), 1, int64(size)))
	}
	c.Align()
	return c.Raw(v, 8*size)
}

func octetsFor(v uint64) int { return max(1, (bits.Len64(v)+7)/8) }

// Int codes an INTEGER (lo..hi).
func Int[T Integer](c *Codec, name string, v *T, lo, hi int64) {
	Store(c, v, T(c.Number(name, int64(*v), lo, hi)))
}

// Index writes i or reads the index of one of n values of an ENUMERATED, or
// alternatives of a CHOICE, that has no extension marker.
func (c *Codec) Index(name string, i, n int) int {
	return int(c.Number(name, int64(i), 0, int64(n-1)))
}

// ExtensibleIndex is Index for a type with root values before its extension
// marker. Later values count on from root, up to 255.
func (c *Codec) ExtensibleIndex(name string, i, root int) int {
	if !c.Flag(i >= root) {
		return c.Index(name, i, root)
	}
	if c.decoding || i <= 255 {
		i = root + c.small(i-root)
	}
	if i > 255 {
		c.Failf("%s is %d, outside 0 to 255", name, i)
	}
	if c.err != nil {
		return 0
	}
	return i
}

// small codes a normally small number (X.691 clause 11.6) below 256.
func (c *Codec) small(v int) int {
	if !c.Flag(v > 63) {
		return int(c.Raw(uint64(v), 6))
	}
	if size, _ := c.length(1); size != 1 {
		c.Failf("an extension's index takes %d octets, not one", size)
	}
	return int(c.Raw(uint64(v), 8))
}

// Enum codes an ENUMERATED with no extension marker as one of values.
func Enum[T comparable](c *Codec, name string, v *T, values ...T) {
	Store(c, v, values[c.Index(name, position(c, name, *v, values), len(values))])
}

// ExtensibleEnum codes an ENUMERATED whose first root values precede its
// extension marker. A value from a later release decodes as T's zero.
func ExtensibleEnum[T comparable](c *Codec, name string, v *T, root int, values ...T) {
	var value T
	if i := c.ExtensibleIndex(name, position(c, name, *v, values), root); i < len(values) {
		value = values[i]
	}
	Store(c, v, value)
}

// Names is the values of an ENUMERATED as plain text.
func Names[T ~string](values ...T) []string {
	names := make([]string, len(values))
	for i, v := range values {
		names[i] = string(v)
	}
	return names
}

func position[T comparable](c *Codec, name string, v T, values []T) int {
	i := slices.Index(values, v)
	if i < 0 && !c.decoding {
		c.Failf("%s is \"%v\", not one of %v", name, v, values)
	}
	return max(i, 0)
}

// Bits codes a BIT STRING (SIZE (n)), or an OCTET STRING of n/8 octets, as a
// number whose most significant bit comes first.
func Bits[T Integer](c *Codec, name string, v *T, n int) {
	if !c.decoding && uint64(*v)>>n != 0 {
		c.Failf("%s is %#x, which does not fit in %d bits", name, uint64(*v), n)
	}
	if n > 16 {
		c.Align()
	}
	Store(c, v, T(c.Raw(uint64(*v), n)))
}
