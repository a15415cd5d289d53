package sib

// Types of TS 36.331 6.3 that several SIBs use.
var (
	priority     = optional(fixed(3))    // cellReselectionPriority
	pMax         = optional(fixed(6))    // p-Max
	scaleFactors = optional(fixed(2, 2)) // SpeedStateScaleFactors
	physCellIDs  = sequence(fixed(9), optional(fixed(4)))
	bandClass    = extensibleEnum(32)

	reselectionCDMA2000 = optional(sequence(
		list(1, 32, extensible(bandClass, priority, fixed(6, 6))),
		list(1, 16, sequence(bandClass, list(1, 16, sequence(fixed(11), list(1, 16, fixed(9)))))), // neighCellList
		fixed(3), scaleFactors))
)

// rootShapes are SIB3 to SIB9 (TS 36.331 6.3.1), which have no length before them, so what follows is found only by reading them.
var rootShapes = [...]namedShape{
	3: {"sib3", extensible(
		sequence(fixed(4), optional(fixed(3, 3, 4, 4, 2, 2))), // cellReselectionInfoCommon
		sequence(optional(fixed(5)), fixed(5, 3)),             // cellReselectionServingFreqInfo
		sequence(fixed(6), pMax, optional(fixed(5)), optional(fixed(3)), fixed(1, 2, 3), scaleFactors))},
	4: {"sib4", extensible(
		optional(list(1, 16, extensible(fixed(9, 5)))), // intraFreqNeighCellList
		optional(list(1, 16, physCellIDs)),             // intraFreqExcludedCellList
		optional(physCellIDs))},
	5: {"sib5", extensible(list(1, 8, extensible(
		fixed(16, 6), pMax, fixed(3), scaleFactors, fixed(5, 5, 3, 1), priority, fixed(2),
		optional(fixed(5)),                 // q-OffsetFreq
		optional(list(1, 16, fixed(9, 5))), // interFreqNeighCellList
		optional(list(1, 16, physCellIDs)))))},
	6: {"sib6", extensible(
		optional(list(1, 16, extensible(fixed(14), priority, fixed(5, 5, 6, 7, 5)))), // carrierFreqListUTRA-FDD
		optional(list(1, 16, extensible(fixed(14), priority, fixed(5, 5, 6, 7)))),    // carrierFreqListUTRA-TDD
		fixed(3), scaleFactors)},
	7: {"sib7", extensible(fixed(3), scaleFactors, optional(list(1, 16, extensible(
		fixed(10, 1), choice(list(0, 31, fixed(10)), fixed(3, 5), list(1, 16, fixed(8))), // carrierFreqs
		sequence(priority, fixed(8, 6), optional(fixed(6)), fixed(5, 5))))))},
	8: {"sib8", extensible(
		optional(sequence(fixed(1), choice(fixed(39), fixed(49)))), // systemTimeInfo
		optional(fixed(4)),
		optional(sequence(sequence(fixed(1), optional(fixed(8)), optional(list(1, 2, fixed(8)))), reselectionCDMA2000)), // parametersHRPD
		optional(sequence(optional(fixed(15, 16, 7, 7, 12, 3, 3)), optional(fixed(42)), reselectionCDMA2000)))},
	9: {"sib9", extensible(optional(list(1, 48, fixed(8))))},
}

// leastOctets are the sizes of the SIBs after SIB12, which are open types, when every bit is zero:
// no optional field, the shortest lists and the lowest values.
var leastOctets = map[Type]int{
	13: 6, 14: 1, 15: 1, 16: 1, 17: 1, 18: 1, 19: 1, 20: 3, 21: 1,
	24: 1, 25: 3, 26: 1, Type26a: 3, 27: 1, 28: 3, 29: 1, 30: 1, 31: 20, 32: 1,
}
