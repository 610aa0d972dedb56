# `make` builds the tests and runs them. `scpp tests` wrote this.
# CXX, CXXFLAGS and LDFLAGS are yours to set. Keep optimisation off: a stub cannot replace an inlined call.

STANDARD = -std=c++20 -w
# Private members have names in labels, and a stub may throw in place of a body that does not.
SOURCES = -fpermissive -fno-access-control -fnon-call-exceptions -ffunction-sections -fdata-sections
SOURCES += @FLAGS@ -idirafter include
# Code that no test reaches may call functions that are not there.
ifeq ($(shell uname),Darwin)
UNUSED = -Wl,-dead_strip
else
UNUSED = -Wl,--gc-sections
endif
OBJECTS = tests.o runs.o support/labels.o support/main.o support/replay.o

.PHONY: test clean always
test: tests
	./tests

tests: $(OBJECTS)
	$(CXX) $(CXXFLAGS) $(OBJECTS) $(UNUSED) $(LDFLAGS) @LIBRARIES@ -o $@

# Any of the sources and their headers may have changed.
tests.o: tests.cpp always
	$(CXX) $(STANDARD) $(SOURCES) $(CXXFLAGS) -c tests.cpp -o $@

%.o: %.cpp support/replay.hpp
	$(CXX) $(STANDARD) $(CXXFLAGS) -c $< -o $@

clean:
	rm -f tests $(OBJECTS)
