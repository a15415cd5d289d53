package audit

import "strings"

// text is where a rule or a note comes from, and what to change.
type text struct{ clause, remedy string }

// textOf returns a rule's text for a cell, by its radio and by whether its requests come in NGAP.
func textOf(r Rule, nr, ng bool) text {
	if t, ok := nrTexts[r]; ok && nr {
		return t
	}
	t := texts[r]
	if ng {
		t = text{inNGAP.Replace(t.clause), inNGAP.Replace(t.remedy)}
	}
	return t
}

var inNGAP = strings.NewReplacer("36.413", "38.413", "8.12.", "8.9.", "killed", "cancelled")

var nrTexts = map[Rule]text{
	NotListed:     {"TS 38.331 5.2.1", texts[NotListed].remedy},
	OutsideWindow: {"TS 38.331 5.2.2.3.2", "Open the window of SI message n at slot (n - 1) times si-WindowLength, and pass over uplink slots."},
	TooLarge:      {"TS 38.331 5.2.1", texts[TooLarge].remedy},
	Segments:      {"TS 38.331 5.2.2.4.8, 5.2.2.4.9", texts[Segments].remedy},
	DCS:           {"TS 38.331 6.3.1", texts[DCS].remedy},
	Interleaved:   {"enbsim rule 9; TS 38.331 does not state it", texts[Interleaved].remedy},
	NotPaged:      {"TS 38.331 5.2.2.2.2, 6.5", "Once SIB1 lists the SIB, send the Short Message in every paging occasion of a whole cycle."},
	Late:          {"TS 22.268", "Page and send SIB6 at once, and keep the paging cycle plus SIB6's periodicity well under 4 s."},

	NoFlag:       {"TS 38.331 6.5", "Capture from before the warning starts to have not_paged judged."},
	NotReceived:  {"TS 38.331 5.2.2.2.2", texts[NotReceived].remedy},
	NoSIB1Change: {"TS 38.331 5.2.1", ""},
	Undecodable:  {"TS 38.331 6.2.2", ""},
	NoSIBs:       {"TS 38.331 5.2.1", ""},
}

var texts = map[Rule]text{
	NotListed:     {"TS 36.331 5.2.1.2", "Map the SIB in SIB1's schedulingInfoList before it is first sent, and for as long as it is."},
	OutsideWindow: {"TS 36.331 5.2.3", "Open the window of SI message n at (n - 1) times si-WindowLength, and pass over SIB1's, uplink and MBSFN subframes."},
	TooLarge:      {"TS 36.331 5.2.1.1", "Cut the text into smaller segments, and leave room for the SIBs that share the message."},
	Segments:      {"TS 36.331 5.2.1.4, 5.2.1.5", "Send every segment from 0 to the one marked lastSegment, with the same contents in each pass."},
	DCS:           {"TS 36.331 6.3.1", "Put dataCodingScheme in segment 0, and in no other."},
	Interleaved:   {"TS 36.331 5.2.1.5", "Send all the segments of one warning before any of another."},
	NotPaged:      {"TS 36.331 5.2.1.4, 5.2.1.5, 5.3.2", "Once SIB1 lists the SIB, send the flag in every paging occasion of a whole cycle, also in those with no paging record."},
	NotBroadcast:  {"TS 36.413 8.12.1.2", "Broadcast the warning, or leave the cell out of the Broadcast Completed Area List."},
	WrongArea:     {"TS 36.413 8.12.1.2", "Broadcast only in the cells that the Warning Area List names."},
	WrongContents: {"TS 36.413 8.12.1.2", "Pass the request's fields to the air unchanged."},
	TooFew:        {"TS 36.413 8.12.1.2", "Send a whole pass in each Repetition Period, until Number of Broadcasts Requested is reached."},
	TooMany:       {"TS 36.413 8.12.1.2", "End the broadcast when Number of Broadcasts Requested is reached."},
	AfterStop:     {"TS 36.413 8.12.1.2, 8.12.2.2", "Discard the warning and its pending repetitions when it is killed or replaced."},
	Late:          {"TS 22.268", "Page and send SIB10 at once, and keep the paging cycle plus SIB10's periodicity well under 4 s."},

	NoFlag:       {"TS 36.331 5.3.2", "Capture from before the warning starts, with SIB2, to have not_paged judged."},
	NotReceived:  {"TS 36.331 5.2.2.4", "Page again after SIB1 or the warning changes, and send a whole pass after the last page."},
	NoSIB1Change: {"TS 36.331 5.2.1.2", ""},
	Overloaded:   {"TS 36.413 8.12.1.2", "Ask for a longer period, or give the cell larger segments or a shorter si-Periodicity."},
	Undecodable:  {"TS 36.331 6.2.2", ""},
	NoSIBs:       {"TS 36.331 5.2.1.2", SIBHint},
}

// SIBHint says why a capture may have no system information.
const SIBHint = "srsRAN's eNB logs SIBs only if it was built with WRITE_SIB_PCAP."
