package cbs

import (
	"encoding/binary"
	"fmt"

	"github.com/enbsim/enbsim/pws"
)

// GeoFencingTrigger is the identifier of a message that is never shown. It lists the
// warnings for which handsets look at their position again (TS 23.041 9.4.1.2.2).
const GeoFencingTrigger pws.MessageIdentifier = 4400

// A trigger is one page: a 4-bit type, a 7-bit length that counts this header and 5 spare
// bits, then an identifier and a serial number for each warning (ATIS-0700041 5.1.6).
const (
	triggerType   = 1 // each warning keeps its own coordinates
	triggerHeader = 2
	triggerEntry  = 4
	maxTriggered  = (pageSize - triggerHeader) / triggerEntry
)

// EncodeTrigger returns the CB Data of a geo-fencing trigger that lists 1 to 20 warnings.
func EncodeTrigger(ids []pws.ID) ([]byte, error) {
	if len(ids) == 0 || len(ids) > maxTriggered {
		return nil, fmt.Errorf("a geo-fencing trigger lists 1 to %d warnings, and there are %d", maxTriggered, len(ids))
	}
	size := triggerHeader + len(ids)*triggerEntry
	contents := make([]byte, 1+slotSize)
	contents[0], contents[slotSize] = 1, byte(size)
	binary.BigEndian.PutUint16(contents[1:], uint16(triggerType<<12|size<<5))
	for i, id := range ids {
		binary.BigEndian.PutUint32(contents[1+triggerHeader+i*triggerEntry:], uint32(id.MessageIdentifier)<<16|uint32(id.SerialNumber))
	}
	return contents, nil
}

// DecodeTrigger returns the warnings that a geo-fencing trigger's CB Data lists. Like
// Android, it takes any type, page count and page length, and leaves out a last entry that is cut short.
func DecodeTrigger(contents []byte) ([]pws.ID, error) {
	if len(contents) < 1+triggerHeader {
		return nil, fmt.Errorf("a geo-fencing trigger begins with a page count and a header of %d octets, and the contents have %d in all", triggerHeader, len(contents))
	}
	size := triggerSize(contents)
	if room := min(pageSize, len(contents)-1); size < triggerHeader || size > room {
		return nil, fmt.Errorf("the geo-fencing trigger has the length %d; it must count its header of %d octets and fit the page's %d", size, triggerHeader, room)
	}
	var ids []pws.ID
	for list := contents[1+triggerHeader : 1+size]; len(list) >= triggerEntry; list = list[triggerEntry:] {
		ids = append(ids, pws.ID{
			MessageIdentifier: pws.MessageIdentifier(binary.BigEndian.Uint16(list)),
			SerialNumber:      pws.SerialNumber(binary.BigEndian.Uint16(list[2:])),
		})
	}
	return ids, nil
}

func triggerSize(contents []byte) int { return int(binary.BigEndian.Uint16(contents[1:]) >> 5 & 0x7f) }
