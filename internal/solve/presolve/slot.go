package presolve

// Slot is a period and a destination. Slots run through a period's destinations, and then on to the next period.
type Slot int32

// Unit is a unit of extraction: a block, or a group of them. The Graph and all windows are by unit.
type Unit int32

// SlotOf returns the slot of a period and a destination.
func (m *Model) SlotOf(period, destination int32) Slot {
	return Slot(period*int32(m.Destinations) + destination)
}

// PeriodOf returns a slot's period.
func (m *Model) PeriodOf(slot Slot) int32 { return int32(slot) / int32(m.Destinations) }

// DestinationOf returns a slot's destination.
func (m *Model) DestinationOf(slot Slot) int32 { return int32(slot) % int32(m.Destinations) }

// Never returns the slot of what is not mined, which follows all others.
func (m *Model) Never() Slot { return m.SlotOf(int32(m.Periods), 0) }
