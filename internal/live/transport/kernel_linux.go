package transport

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/ishidawataru/sctp"
	"golang.org/x/sys/unix"

	"github.com/enbsim/enbsim/internal/wire"
)

// Package sctp supplies the options and packs the addresses. Its own calls block a
// thread each and drop MSG_EOR, so the descriptors are non-blocking and Go polls them.

// kernelStreams is how many streams each way are offered. TS 36.412 clause 7 asks for at least two.
const kernelStreams = 32

// socket is a descriptor in Go's poller.
type socket struct {
	file   *os.File
	raw    syscall.RawConn
	closed atomic.Bool
}

func adopt(fd int) *socket {
	s := &socket{file: os.NewFile(uintptr(fd), "sctp")}
	s.raw, _ = s.file.SyscallConn() // fails only for a nil file
	return s
}

func (s *socket) Close() error {
	if s.closed.Swap(true) {
		return nil
	}
	return s.file.Close()
}

// await repeats op, each time wait finds the socket ready, until it does not fail with EAGAIN.
func (s *socket) await(wait func(func(uintptr) bool) error, op func(fd int) error) (err error) {
	waitErr := wait(func(fd uintptr) bool {
		for err = op(int(fd)); err == unix.EINTR; {
			err = op(int(fd))
		}
		return err != unix.EAGAIN
	})
	switch {
	case waitErr == nil:
		return err
	case s.closed.Load():
		return net.ErrClosed
	}
	return waitErr
}

func setOption(fd, option int, value any) error {
	b, err := binary.Append(nil, binary.NativeEndian, value)
	if err != nil {
		return err
	}
	return os.NewSyscallError("setsockopt", unix.SetsockoptString(fd, sctp.SOL_SCTP, option, string(b)))
}

// newSocket returns a socket that suits the endpoint, and the endpoint's addresses as the kernel takes them.
func newSocket(ctx context.Context, e endpoint, s *wire.Protocol) (fd int, packed string, err error) {
	addrs, err := e.resolve(ctx)
	if err != nil {
		return 0, "", err
	}
	family, all := unix.AF_INET, sctp.SCTPAddr{Port: int(e.port)}
	for _, a := range addrs {
		if all.IPAddrs = append(all.IPAddrs, net.IPAddr{IP: a.AsSlice(), Zone: a.Zone()}); a.Is6() {
			family = unix.AF_INET6
		}
	}
	fd, err = unix.Socket(family, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, unix.IPPROTO_SCTP)
	switch {
	case err == unix.EPROTONOSUPPORT || err == unix.ESOCKTNOSUPPORT:
		return 0, "", ErrNoKernel
	case err != nil:
		return 0, "", os.NewSyscallError("socket", err)
	}
	// The kernel copies the PPID to the wire as it lies in memory.
	ppid := binary.NativeEndian.Uint32(binary.BigEndian.AppendUint32(nil, s.PPID))
	err = errors.Join(
		setOption(fd, sctp.SCTP_INITMSG, sctp.InitMsg{NumOstreams: kernelStreams, MaxInstreams: sctp.SCTP_MAX_STREAM}),
		setOption(fd, sctp.SCTP_DEFAULT_SENT_PARAM, sctp.SndRcvInfo{PPID: ppid}),
		setOption(fd, sctp.SCTP_NODELAY, int32(1)),
		setOption(fd, sctp.SCTP_EVENTS, sctp.EventSubscribe{DataIO: 1, Association: 1}),
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1),
	)
	if family == unix.AF_INET6 {
		err = errors.Join(err, unix.SetsockoptInt(fd, unix.IPPROTO_IPV6, unix.IPV6_V6ONLY, 0))
	}
	// A message must fit the send buffer whole, and crawls through a small receive window.
	// Only a privileged process may exceed net.core.wmem_max and rmem_max.
	for forced, capped := range map[int]int{unix.SO_SNDBUFFORCE: unix.SO_SNDBUF, unix.SO_RCVBUFFORCE: unix.SO_RCVBUF} {
		if unix.SetsockoptInt(fd, unix.SOL_SOCKET, forced, MaxMessage) != nil {
			err = errors.Join(err, unix.SetsockoptInt(fd, unix.SOL_SOCKET, capped, MaxMessage))
		}
	}
	if err != nil {
		unix.Close(fd)
		return 0, "", err
	}
	return fd, string(all.ToRawSockAddrBuf()), nil
}

func addrPort(a unix.Sockaddr) netip.AddrPort {
	switch a := a.(type) {
	case *unix.SockaddrInet4:
		return netip.AddrPortFrom(netip.AddrFrom4(a.Addr), uint16(a.Port))
	case *unix.SockaddrInet6:
		return netip.AddrPortFrom(netip.AddrFrom16(a.Addr).Unmap(), uint16(a.Port))
	}
	return netip.AddrPort{}
}

func dialKernel(ctx context.Context, e endpoint, s *wire.Protocol) (Conn, error) {
	fd, addrs, err := newSocket(ctx, e, s)
	if err != nil {
		return nil, err
	}
	if err := unix.SetsockoptString(fd, sctp.SOL_SCTP, sctp.SCTP_SOCKOPT_CONNECTX, addrs); err != nil && err != unix.EINPROGRESS {
		unix.Close(fd)
		return nil, err
	}
	c := &kernelConn{socket: adopt(fd), ppids: ppids{protocol: s}, remote: e.String()}
	stop := context.AfterFunc(ctx, func() { c.file.SetWriteDeadline(time.Unix(1, 0)) })
	err = c.await(c.raw.Write, connected)
	if !stop() {
		err = ctx.Err()
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// connected returns the outcome of the handshake, or EAGAIN while it lasts.
func connected(fd int) error {
	ready, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN | unix.POLLOUT}}, 0)
	if err != nil {
		return err
	}
	if ready == 0 {
		return unix.EAGAIN
	}
	code, err := unix.GetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_ERROR)
	if err == nil && code != 0 {
		return unix.Errno(code)
	}
	return err
}

type kernelListener struct {
	*socket
	url      string
	protocol *wire.Protocol
}

func listenKernel(e endpoint, s *wire.Protocol) (Listener, error) {
	fd, addrs, err := newSocket(context.Background(), e, s)
	if err != nil {
		return nil, err
	}
	var bound unix.Sockaddr
	if err = unix.SetsockoptString(fd, sctp.SOL_SCTP, sctp.SCTP_SOCKOPT_BINDX_ADD, addrs); err == nil {
		err = unix.Listen(fd, backlog)
	}
	if err == nil {
		bound, err = unix.Getsockname(fd)
	}
	if err != nil {
		unix.Close(fd)
		return nil, err
	}
	e.port = addrPort(bound).Port()
	return &kernelListener{adopt(fd), e.String(), s}, nil
}

func (l *kernelListener) URL() string { return l.url }

func (l *kernelListener) Accept() (c Conn, err error) {
	err = l.await(l.raw.Read, func(fd int) error {
		accepted, peer, err := unix.Accept4(fd, unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
		switch err {
		case nil:
			c = &kernelConn{socket: adopt(accepted), ppids: ppids{protocol: l.protocol}, remote: schemeKernel + "://" + addrPort(peer).String()}
		case unix.ECONNABORTED:
			return unix.EINTR
		}
		return err
	})
	return c, err
}

type kernelConn struct {
	*socket
	ppids
	remote string
}

func (c *kernelConn) Remote() string { return c.remote }

// scratch is borrowed only while a read is in the kernel, so an idle association holds no buffer.
var scratch = sync.Pool{New: func() any { return new([64 << 10]byte) }}

func (c *kernelConn) Read() ([]byte, error) {
	var pdu []byte
	var whole bool
	receive := func(fd int) error {
		buf := scratch.Get().(*[64 << 10]byte)
		defer scratch.Put(buf)
		control, data := buf[:controlSize], buf[controlSize:]
		n, controls, flags, _, err := unix.Recvmsg(fd, data, control, 0)
		switch {
		case err != nil:
			return err
		case flags&sctp.MSG_NOTIFICATION != 0:
			return notified(data[:n])
		case n == 0 && len(pdu) > 0:
			return io.ErrUnexpectedEOF
		case n == 0:
			return io.EOF
		case len(pdu)+n > MaxMessage:
			return ErrTooLarge
		}
		c.seeControl(control[:controls])
		pdu, whole = append(pdu, data[:n]...), flags&unix.MSG_EOR != 0
		return nil
	}
	for !whole {
		if err := c.await(c.raw.Read, receive); err != nil {
			if err == ErrTooLarge {
				c.Close()
			}
			return nil, err
		}
	}
	return pdu, nil
}

// controlSize holds the one control message that is subscribed to.
const controlSize = 128

// seeControl finds the PPID in an sctp_sndrcvinfo (RFC 6458 5.3.2), where it lies as on the wire.
func (c *kernelConn) seeControl(b []byte) {
	const ppidAt = 8
	if len(b) < unix.CmsgLen(0) {
		return
	}
	h, info, _, err := unix.ParseOneSocketControlMessage(b)
	if err == nil && h.Level == unix.IPPROTO_SCTP && h.Type == sctp.SCTP_CMSG_SNDRCV && len(info) >= ppidAt+4 {
		c.see(binary.BigEndian.Uint32(info[ppidAt:]))
	}
}

// notified reads an sctp_assoc_change (RFC 6458 6.1.1). A restart is the one change that the socket does not report by itself.
func notified(b []byte) error {
	const stateAt = 8
	if len(b) >= stateAt+2 && sctp.SCTPNotificationType(binary.NativeEndian.Uint16(b)) == sctp.SCTP_ASSOC_CHANGE &&
		sctp.SCTPState(binary.NativeEndian.Uint16(b[stateAt:])) == sctp.SCTP_RESTART {
		return errRestarted
	}
	return nil
}

func (c *kernelConn) Write(pdu []byte) error {
	if err := checkSize(pdu); err != nil {
		return err
	}
	err := c.await(c.raw.Write, func(fd int) error { return unix.Sendmsg(fd, pdu, nil, nil, unix.MSG_NOSIGNAL) })
	if err == unix.EMSGSIZE {
		return fmt.Errorf("a message of %d octets does not fit the kernel's send buffer; raise it with sysctl -w net.core.wmem_max=%d", len(pdu), MaxMessage)
	}
	return err
}
