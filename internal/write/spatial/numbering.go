package spatial

import (
	"maps"
	"math/bits"
	"slices"
)

// numbering gives each of a set of numbers its place in rising order. It keeps
// a bit for each, in words that exist only where there are members, since a grid may be mostly empty.
type numbering struct {
	words map[int]*word // by number over 64
	keys  []int
}

type word struct {
	members uint64
	before  int // the members of earlier words
}

func (n *numbering) add(number int) {
	w := n.words[number/64]
	if w == nil {
		if w = new(word); n.words == nil {
			n.words = map[int]*word{}
		}
		n.words[number/64] = w
	}
	w.members |= 1 << (number % 64)
}

// finish must come between the last add and any other method. It returns the size of the set.
func (n *numbering) finish() (count int) {
	n.keys = slices.Sorted(maps.Keys(n.words))
	for _, key := range n.keys {
		n.words[key].before = count
		count += bits.OnesCount64(n.words[key].members)
	}
	return count
}

func (n *numbering) place(number int) int {
	w := n.words[number/64]
	return w.before + bits.OnesCount64(w.members&(1<<(number%64)-1))
}

func (n *numbering) all(yield func(number int) bool) {
	for _, key := range n.keys {
		for rest := n.words[key].members; rest != 0; rest &= rest - 1 {
			if !yield(64*key + bits.TrailingZeros64(rest)) {
				return
			}
		}
	}
}
