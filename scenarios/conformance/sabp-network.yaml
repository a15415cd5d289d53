# One page of text is a BMC message of 720 bits, so each second it takes 720 bit/s.
plmn: 001-01
service_areas:
  - {lac: 1, sac: 1, capacity: 2000}
  - {lac: 1, sac: 2, capacity: 1000}
