// The constants of perlio/Socket.
import { bySystem } from "./bySystem";

/** Stands for an option that this system lacks. `getsockopt` and `setsockopt` refuse it. */
const NO_SUCH_OPTION = -1;
/** Linux numbers six options differently on this processor. */
const isPowerPC = process.arch === "ppc64";

/** No address family. @group Constants */
export const AF_UNSPEC: number = 0;
/** The family of Unix sockets, whose address is a path. @group Constants */
export const AF_UNIX: number = 1;
/** The family of IPv4. @group Constants */
export const AF_INET: number = 2;
/** The family of IPv6. @group Constants */
export const AF_INET6: number = bySystem(10, 30, 23);
/** Another name for `AF_UNSPEC`. @group Constants */
export const PF_UNSPEC: number = AF_UNSPEC;
/** Another name for `AF_UNIX`. @group Constants */
export const PF_UNIX: number = AF_UNIX;
/** Another name for `AF_INET`. @group Constants */
export const PF_INET: number = AF_INET;
/** Another name for `AF_INET6`. @group Constants */
export const PF_INET6: number = AF_INET6;

/** A connection that carries a stream of bytes, as TCP does. @group Constants */
export const SOCK_STREAM: number = 1;
/** Separate messages with no connection, as in UDP. @group Constants */
export const SOCK_DGRAM: number = 2;
/** Packets of a protocol such as ICMP. It needs privileges. @group Constants */
export const SOCK_RAW: number = 3;
/** Reliable messages in no fixed order. @group Constants */
export const SOCK_RDM: number = 4;
/** A connection that carries separate messages. @group Constants */
export const SOCK_SEQPACKET: number = 5;

/** The level of the `SO_` options. @group Constants */
export const SOL_SOCKET: number = bySystem(1, 0xffff, 0xffff);
/** Record debugging information. @group Constants */
export const SO_DEBUG: number = 1;
/** Whether the socket listens. @group Constants */
export const SO_ACCEPTCONN: number = bySystem(30, 0x2, 0x2);
/** Allow a local address that closed connections still occupy. @group Constants */
export const SO_REUSEADDR: number = bySystem(2, 0x4, 0x4);
/** Let several sockets use one port. -1 on Windows. @group Constants */
export const SO_REUSEPORT: number = bySystem(15, 0x200, NO_SUCH_OPTION);
/** Probe an idle connection, to notice a peer that has gone. @group Constants */
export const SO_KEEPALIVE: number = bySystem(9, 0x8, 0x8);
/** Send only to directly connected networks. @group Constants */
export const SO_DONTROUTE: number = bySystem(5, 0x10, 0x10);
/** Allow datagrams to a broadcast address. @group Constants */
export const SO_BROADCAST: number = bySystem(6, 0x20, 0x20);
/** What `close` does with unsent data: a packed `struct linger`. @group Constants */
export const SO_LINGER: number = bySystem(13, 0x80, 0x80);
/** Deliver urgent data among the ordinary data. @group Constants */
export const SO_OOBINLINE: number = bySystem(10, 0x100, 0x100);
/** The size of the system's send buffer. @group Constants */
export const SO_SNDBUF: number = bySystem(7, 0x1001, 0x1001);
/** The size of the system's receive buffer. @group Constants */
export const SO_RCVBUF: number = bySystem(8, 0x1002, 0x1002);
/** The least free space for which the socket counts as writable. @group Constants */
export const SO_SNDLOWAT: number = bySystem(isPowerPC ? 17 : 19, 0x1003, 0x1003);
/** The fewest bytes for which the socket counts as readable. @group Constants */
export const SO_RCVLOWAT: number = bySystem(isPowerPC ? 16 : 18, 0x1004, 0x1004);
/** The time limit of a write: a packed `struct timeval`, or on Windows milliseconds. @group Constants */
export const SO_SNDTIMEO: number = bySystem(isPowerPC ? 19 : 21, 0x1005, 0x1005);
/** The time limit of a read: a packed `struct timeval`, or on Windows milliseconds. @group Constants */
export const SO_RCVTIMEO: number = bySystem(isPowerPC ? 18 : 20, 0x1006, 0x1006);
/** The number of the pending error, or 0. Reading it clears it. @group Constants */
export const SO_ERROR: number = bySystem(4, 0x1007, 0x1007);
/** The socket's type, such as `SOCK_STREAM`. @group Constants */
export const SO_TYPE: number = bySystem(3, 0x1008, 0x1008);
/** Receive the credentials of each sender on a Unix socket. -1 except on Linux. @group Constants */
export const SO_PASSCRED: number = bySystem(isPowerPC ? 20 : 16, NO_SUCH_OPTION, NO_SUCH_OPTION);
/** The process, user and group of a Unix socket's peer, packed. -1 except on Linux. @group Constants */
export const SO_PEERCRED: number = bySystem(isPowerPC ? 21 : 17, NO_SUCH_OPTION, NO_SUCH_OPTION);
/** The socket's protocol. -1 except on Linux. @group Constants */
export const SO_PROTOCOL: number = bySystem(38, NO_SUCH_OPTION, NO_SUCH_OPTION);
/** The socket's address family. -1 except on Linux. @group Constants */
export const SO_DOMAIN: number = bySystem(39, NO_SUCH_OPTION, NO_SUCH_OPTION);

/** For `shutdown`: stop reading. @group Constants */
export const SHUT_RD: number = 0;
/** For `shutdown`: stop writing. @group Constants */
export const SHUT_WR: number = 1;
/** For `shutdown`: stop reading and writing. @group Constants */
export const SHUT_RDWR: number = 2;

/** Send or receive urgent data. @group Constants */
export const MSG_OOB: number = 0x1;
/** Leave the data for the next read. @group Constants */
export const MSG_PEEK: number = 0x2;
/** Send only to a directly connected network. @group Constants */
export const MSG_DONTROUTE: number = 0x4;
/** Control data was cut. @group Constants */
export const MSG_CTRUNC: number = bySystem(0x8, 0x20, 0x200);
/** A datagram was cut. @group Constants */
export const MSG_TRUNC: number = bySystem(0x20, 0x10, 0x100);
/** Fail with `EAGAIN` instead of waiting. Windows has no such flag, so the library provides it. @group Constants */
export const MSG_DONTWAIT: number = bySystem(0x40, 0x80, 0x40);
/** The data ends a record. 0 on Windows. @group Constants */
export const MSG_EOR: number = bySystem(0x80, 0x8, 0);
/** Wait for the whole length. @group Constants */
export const MSG_WAITALL: number = bySystem(0x100, 0x40, 0x8);
/** Do not raise `SIGPIPE`, which the library never does. 0 on Windows. @group Constants */
export const MSG_NOSIGNAL: number = bySystem(0x4000, 0x80000, 0);

/** The level of IPv4's options. @group Constants */
export const IPPROTO_IP: number = 0;
/** The protocol ICMP. @group Constants */
export const IPPROTO_ICMP: number = 1;
/** The protocol IGMP. @group Constants */
export const IPPROTO_IGMP: number = 2;
/** The protocol TCP, and the level of its options. @group Constants */
export const IPPROTO_TCP: number = 6;
/** The protocol UDP. @group Constants */
export const IPPROTO_UDP: number = 17;
/** The level of IPv6's options. @group Constants */
export const IPPROTO_IPV6: number = 41;
/** The protocol ICMPv6. @group Constants */
export const IPPROTO_ICMPV6: number = 58;
/** The protocol SCTP. @group Constants */
export const IPPROTO_SCTP: number = 132;
/** IP packets whose header the program writes. @group Constants */
export const IPPROTO_RAW: number = 255;

/** At the level `IPPROTO_TCP`: send small writes at once. @group Constants */
export const TCP_NODELAY: number = 1;
/** For `Listen`: the longest queue of connections. The system may allow fewer. @group Constants */
export const SOMAXCONN: number = bySystem(4096, 128, 0x7fffffff);
