package cbs

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

// An element's header is a 4-bit tag, a 10-bit length that counts the header, and 2 spare bits.
const (
	tagMaxWait = 1
	tagPolygon = 2
	tagCircle  = 3

	headerSize  = 2
	maxWaitSize = headerSize + 1
	circleSize  = headerSize + 8
)

const (
	angleBits  = 22
	pointBits  = 2 * angleBits
	radiusBits = 20
	unitsPerKm = 64
	minPoints  = 3
)

func polygonSize(points int) int { return headerSize + (points*pointBits+7)/8 }

// EncodeCoordinates returns the Warning Area Coordinates. Positions are rounded down to steps
// of under 10 m. A radius is rounded up to a step of 1/64 km at which the circle holds all of the given one.
func EncodeCoordinates(a Area) ([]byte, error) {
	if err := a.check(); err != nil {
		return nil, err
	}
	var b []byte
	header := func(tag, size int) { b = binary.BigEndian.AppendUint16(b, uint16(tag<<12|size<<2)) }
	if a.MaxWait.Present {
		header(tagMaxWait, maxWaitSize)
		b = append(b, a.MaxWait.Value)
	}
	for _, points := range a.Polygons {
		header(tagPolygon, polygonSize(len(points)))
		var held uint64
		bits := 0
		for _, p := range points {
			held = held<<pointBits | pointCode(p)
			for bits += pointBits; bits >= 8; bits -= 8 {
				b = append(b, byte(held>>(bits-8)))
			}
		}
		if bits > 0 {
			b = append(b, byte(held<<(8-bits)))
		}
	}
	for _, c := range a.Circles {
		header(tagCircle, circleSize)
		b = binary.BigEndian.AppendUint64(b, pointCode(c.Centre)<<radiusBits|uint64(c.radiusCode()))
	}
	return b, nil
}

func (a Area) check() error {
	offGlobe := func(p cells.Position) error {
		return fmt.Errorf("latitude %v and longitude %v are not on the globe; latitude is -90 to 90 and longitude -180 to 180", p.Lat, p.Lon)
	}
	size, total := len(a.Circles)*circleSize, 0
	if a.MaxWait.Present {
		size += maxWaitSize
	}
	for i, points := range a.Polygons {
		if len(points) < minPoints {
			return fmt.Errorf("polygon %d needs at least %d points, and has %d", i+1, minPoints, len(points))
		}
		for j, p := range points {
			if !p.Valid() {
				return fmt.Errorf("polygon %d, point %d: %w", i+1, j+1, offGlobe(p))
			}
		}
		size, total = size+polygonSize(len(points)), total+len(points)
	}
	for i, c := range a.Circles {
		if !c.Centre.Valid() {
			return fmt.Errorf("circle %d: %w", i+1, offGlobe(c.Centre))
		}
		if !(c.RadiusKm > 0 && c.radiusCode() < 1<<radiusBits) {
			return fmt.Errorf("circle %d has a radius of %v km; it must be over 0, and under 16384 km when rounded up", i+1, c.RadiusKm)
		}
	}
	switch {
	case size == 0:
		return errors.New("the area is empty; give a polygon or a circle")
	case size > pws.MaxCoordinates:
		return fmt.Errorf("the coordinates take %d octets and the limit is %d (polygon points: %d, at 5.5 octets each; circles: %d, at %d); use fewer",
			size, pws.MaxCoordinates, total, len(a.Circles), circleSize)
	}
	return nil
}

// radiusCode allows for how far rounding moves the centre. A decoded circle keeps its code.
func (c Circle) radiusCode() float64 {
	return math.Ceil((c.RadiusKm + DistanceKm(c.Centre, pointOf(pointCode(c.Centre)))) * unitsPerKm)
}

// pointCode clamps latitude 90 and longitude 180, which would need a 23rd bit.
func pointCode(p cells.Position) uint64 {
	angle := func(degrees, span float64) uint64 {
		return min(uint64((degrees+span/2)/span*(1<<angleBits)), 1<<angleBits-1)
	}
	return angle(p.Lat, 180)<<angleBits | angle(p.Lon, 360)
}

// pointOf reads the low 44 bits of code.
func pointOf(code uint64) cells.Position {
	angle := func(code uint64, span float64) float64 {
		return float64(code%(1<<angleBits))*span/(1<<angleBits) - span/2
	}
	return cells.Position{Lat: angle(code>>angleBits, 180), Lon: angle(code, 360)}
}

// DecodeCoordinates reads Warning Area Coordinates, skipping elements whose tag it does not know.
func DecodeCoordinates(data []byte) (Area, error) {
	var a Area
	for at := 0; at < len(data); {
		size, err := a.element(data[at:])
		if err != nil {
			return Area{}, fmt.Errorf("warning area coordinates, offset %d: %w", at, err)
		}
		at += size
	}
	return a, nil
}

// element adds the element that begins data, and returns its size.
func (a *Area) element(data []byte) (int, error) {
	if len(data) < headerSize {
		return 0, errors.New("one octet is left, and an element's header needs 2")
	}
	tag, size := data[0]>>4, int(binary.BigEndian.Uint16(data)>>2&0x3ff)
	switch {
	case size < headerSize:
		return 0, fmt.Errorf("the element's length is %d, which leaves out its own header of 2 octets", size)
	case size > len(data):
		return 0, fmt.Errorf("the element's length is %d, and only %d octets are left", size, len(data))
	case tag == tagMaxWait && size != maxWaitSize:
		return 0, fmt.Errorf("the maximum wait has the length %d, not %d", size, maxWaitSize)
	case tag == tagCircle && size != circleSize:
		return 0, fmt.Errorf("the circle has the length %d, not %d", size, circleSize)
	case tag == tagPolygon && size < polygonSize(minPoints):
		return 0, fmt.Errorf("the polygon has the length %d, and %d points need %d", size, minPoints, polygonSize(minPoints))
	}
	switch value := data[headerSize:size]; tag {
	case tagMaxWait:
		a.MaxWait = pws.Some(value[0])
	case tagCircle:
		code := binary.BigEndian.Uint64(value)
		a.Circles = append(a.Circles, Circle{pointOf(code >> radiusBits), float64(code%(1<<radiusBits)) / unitsPerKm})
	case tagPolygon:
		var points []cells.Position
		var held uint64
		bits := 0
		for _, octet := range value {
			held = held<<8 | uint64(octet)
			if bits += 8; bits >= pointBits {
				bits -= pointBits
				points = append(points, pointOf(held>>bits))
			}
		}
		a.Polygons = append(a.Polygons, points)
	}
	return size, nil
}
