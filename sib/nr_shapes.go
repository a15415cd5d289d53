package sib

// Types of TS 38.331 6.3 that several SIBs use.
var (
	octets        = shape{kind: octetsShape}
	lateExtension = optional(octets)
	nrBands       = list(1, 8, sequence(optional(fixed(10)), nsPmaxList))                          // MultiFrequencyBandListNR-SIB
	nsPmaxList    = optional(list(1, 8, sequence(pMax, fixed(3))))                                 // NR-NS-PmaxList
	thresholdNR   = optional(sequence(optional(fixed(7)), optional(fixed(7)), optional(fixed(7)))) // ThresholdNR
	smtc          = optional(sequence(oneOf(3, 4, 5, 6, 7, 8), fixed(3)))                          // SSB-MTC
	rssi          = optional(sequence(list(1, 80, fixed(1)), fixed(2)))                            // SS-RSSI-Measurement
	ssbToMeasure  = optional(oneOf(4, 8, 64))
	subPriority   = optional(fixed(2))
	threshXQ      = optional(fixed(5, 5))
	neighbours    = optional(list(1, 16, extensible(fixed(10, 5), optional(fixed(3)), optional(fixed(3)), optional(fixed(3)))))
	excluded      = optional(list(1, 16, sequence(fixed(10), optional(fixed(4)))))
)

// nrRootShapes are NR's ordinary SIBs that have no length before them (TS 38.331 6.3.1), by their numbers.
var nrRootShapes = [...]namedShape{
	2: {"sib2", extensible(
		extensible(optional(fixed(4)), thresholdNR, optional(fixed(5)), fixed(4), optional(fixed(3, 3, 4, 4, 2, 2))), // cellReselectionInfoCommon
		extensible(optional(fixed(5)), optional(fixed(5)), fixed(5), optional(fixed(5)), fixed(3), subPriority),      // cellReselectionServingFreqInfo
		extensible(fixed(6), optional(fixed(6)), optional(fixed(5)), fixed(5), optional(fixed(5)), fixed(3),
			optional(nrBands), optional(nrBands), pMax, smtc, rssi, ssbToMeasure, fixed(1)))},
	3: {"sib3", extensible(neighbours, excluded, lateExtension)},
	4: {"sib4", extensible(list(1, 8, extensible(
		fixed(22), optional(nrBands), optional(nrBands), optional(fixed(4)), thresholdNR, smtc, fixed(3), ssbToMeasure, fixed(1), rssi,
		fixed(6), optional(fixed(6)), optional(fixed(5)), pMax, fixed(3), scaleFactors, fixed(5, 5), threshXQ, priority, subPriority,
		optional(fixed(5)), neighbours, excluded)), lateExtension)},
	5: {"sib5", extensible(optional(list(1, 8, sequence(
		fixed(18),
		optional(list(1, 8, sequence(fixed(8), optional(list(1, 8, sequence(pMax, optional(fixed(9)))))))), // eutra-multiBandInfoList
		optional(list(1, 8, sequence(fixed(9, 5), optional(fixed(3)), optional(fixed(3))))),                // eutra-FreqNeighCellList
		optional(list(1, 16, physCellIDs)),
		fixed(3, 1), priority, subPriority, fixed(5, 5, 6, 5, 6), threshXQ))),
		fixed(3), scaleFactors, lateExtension)},
	9: {"sib9", extensible(optional(sequence(fixed(39), optional(fixed(2)), optional(fixed(8)), optional(fixed(7)))), lateExtension)},
}

// laterNRShapes are the later SIBs that NR's schedulingInfoList can name, by their numbers.
// They are open types, and so are only written: an optional field needs no shape.
var laterNRShapes = map[Type]shape{
	10: extensible(optional(fixed()), lateExtension),
	11: extensible(optional(fixed()), lateExtension),
	12: sequence(fixed(6, 1), octets),
	13: extensible(octets, octets, octets, lateExtension),
	14: extensible(octets, lateExtension),
}

// The parts of NR's SIB1 that say nothing about when a warning is sent (TS 38.331 6.2.2 and 6.3.2).
var (
	cellSelection  = sequence(fixed(6), optional(fixed(3)), optional(fixed(6)), optional(fixed(5)), optional(fixed(3)))
	connEstFailure = sequence(fixed(2, 3), optional(fixed(4)))
	rachGeneric    = extensible(fixed(8, 2, 9, 4, 8, 4, 2, 3))
	siRequest      = sequence(optional(sequence(rachGeneric, fixed(3))), optional(fixed(3)),
		list(1, 32, sequence(fixed(6), optional(fixed(4)), optional(fixed(4)))))
	carriers    = list(1, 5, extensible(fixed(12, 3, 9)))
	allocations = optional(list(1, 16, sequence(optional(fixed(6)), fixed(1, 7))))
	pdschCommon = setupRelease(extensible(allocations))
	coreset     = extensible(fixed(4, 45, 2), choice(sequence(fixed(2, 2), optional(fixed(9))), fixed()), fixed(1),
		optional(list(1, 64, fixed(7))), optional(list(1, 64, fixed(7))), optional(fixed()), optional(fixed(16)))
	candidatesSFI = sequence(optional(fixed(1)), optional(fixed(1)), optional(fixed(1)), optional(fixed(1)), optional(fixed(1)))
	// afterMonitoring is the end of a SearchSpace.
	afterMonitoring = [...]shape{fixed(14), fixed(3, 3, 3, 3, 3), choice(
		sequence(optional(extensible()), optional(extensible(candidatesSFI)), optional(extensible()), optional(extensible()),
			optional(extensible(optional(fixed(3)), fixed(1)))),
		extensible(fixed(1)))}
	firstOccasions = choice(list(1, 4, fixed(8)), list(1, 4, fixed(9)), list(1, 4, fixed(10)), list(1, 4, fixed(11)),
		list(1, 4, fixed(12)), list(1, 4, fixed(13)), list(1, 4, fixed(14)), list(1, 4, fixed(15)))
	bcchConfig = extensible(fixed(2))
	rachCommon = extensible(rachGeneric, optional(fixed(6)), optional(oneOf(4, 4, 4, 4, 3, 4, 3, 2)), optional(fixed(4, 3, 6)), fixed(3),
		optional(fixed(7)), optional(fixed(7)), oneOf(10, 8), optional(fixed(3)), fixed(2), optional(fixed()))
	uplinkCommon = sequence(
		extensible(optional(nrBands), optional(fixed(22)), carriers, pMax, optional(fixed())), // frequencyInfoUL
		extensible(sequence(fixed(16, 3), optional(fixed())), // initialUplinkBWP
			optional(setupRelease(rachCommon)),
			optional(setupRelease(extensible(optional(fixed()), allocations, optional(fixed(3)), optional(fixed(8))))),
			optional(setupRelease(extensible(optional(fixed(4)), fixed(2), optional(fixed(10)), optional(fixed(8)))))),
		fixed(3))
	ueTimers = extensible(fixed(3, 3, 3, 3, 3, 3, 3))
)

func setupRelease(of shape) shape { return choice(fixed(), of) }

// oneOf is a choice of fields, each of a number of bits.
func oneOf(widths ...int) shape {
	var parts []shape
	for _, n := range widths {
		parts = append(parts, fixed(n))
	}
	return choice(parts...)
}
