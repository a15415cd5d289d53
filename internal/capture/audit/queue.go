package audit

// queue is a sorted list that is cheap to add to near its end, and to take from at its front.
type queue[T any] struct {
	ring        []T // its length is a power of 2
	head, count int
}

func (q *queue[T]) len() int    { return q.count }
func (q *queue[T]) at(i int) *T { return &q.ring[(q.head+i)&(len(q.ring)-1)] }
func (q *queue[T]) front() *T   { return &q.ring[q.head] }

// insert puts v before the entries at the end that are later than it.
func (q *queue[T]) insert(v T, later func(*T) bool) {
	if q.count == len(q.ring) {
		ring := make([]T, max(8, 4*q.count))
		copy(ring[copy(ring, q.ring[q.head:]):], q.ring[:q.head])
		q.ring, q.head = ring, 0
	}
	i := q.count
	for ; i > 0 && later(q.at(i-1)); i-- {
		*q.at(i) = *q.at(i - 1)
	}
	*q.at(i) = v
	q.count++
}

func (q *queue[T]) pop() (v T) {
	v, *q.front() = *q.front(), v
	q.head, q.count = (q.head+1)&(len(q.ring)-1), q.count-1
	return v
}
