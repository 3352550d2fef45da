package engine

// labelRule says which bucket is served next.
type labelRule int

const (
	highestLabel labelRule = iota
	lowestLabel
)

// order says which node of a bucket is served next.
type order int

const (
	fifo order = iota
	lifo
	// wave is lifo, but a waiting node returns to the top whenever it is added again.
	wave
)

// buckets holds the nodes that have excess to move, by label. A node's label
// must not change while it waits.
type buckets struct {
	rule    labelRule
	order   order
	lists   [][]int32
	waiting []int32 // by node: its label plus 1, or 0 if it does not wait
	next    int     // no node waits at a label that the rule prefers to this
}

func newBuckets(nodes int, rule labelRule, order order) *buckets {
	return &buckets{rule: rule, order: order, waiting: make([]int32, nodes)}
}

func (b *buckets) add(v, label int32) {
	if b.waiting[v] != 0 && b.order != wave {
		return
	}
	for int(label) >= len(b.lists) {
		b.lists = append(b.lists, nil)
	}
	b.lists[label], b.waiting[v] = append(b.lists[label], v), label+1
	if b.rule == highestLabel {
		b.next = max(b.next, int(label))
	} else {
		b.next = min(b.next, int(label))
	}
}

// take returns the next node, or none.
func (b *buckets) take() int32 {
	for b.next >= 0 && b.next < len(b.lists) {
		var v int32
		switch list := b.lists[b.next]; {
		case len(list) == 0 && b.rule == highestLabel:
			b.next--
			continue
		case len(list) == 0:
			b.next++
			continue
		case b.order == fifo:
			v, b.lists[b.next] = list[0], list[1:]
		default:
			v, b.lists[b.next] = list[len(list)-1], list[:len(list)-1]
		}
		// A wave leaves a node's old entries behind.
		if int(b.waiting[v]) == b.next+1 {
			b.waiting[v] = 0
			return v
		}
	}
	return none
}
