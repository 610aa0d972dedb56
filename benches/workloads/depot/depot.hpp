#pragma once
#include <algorithm>
#include <map>
#include <memory>
#include <vector>

// Containers and the heap: parcels wait in a vector, are counted in a map and are loaded on a linked stack.
class Depot {
public:
  bool accept(int zone) {
    if (int(waiting.size()) + loaded >= SIZE) return false;
    waiting.push_back(zone);
    ++perZone[zone];
    return true;
  }

  int load() {
    if (waiting.empty()) return -1;
    int zone = waiting.front();
    waiting.erase(waiting.begin());
    if (--perZone[zone] == 0) perZone.erase(zone);
    auto parcel = std::make_unique<Parcel>();
    parcel->zone = zone;
    parcel->below = std::move(top);
    top = std::move(parcel);
    ++loaded;
    return int(perZone.size());
  }

  int deliver() {
    if (!top) return -1;
    int zone = top->zone;
    top = std::move(top->below);
    --loaded;
    return zone;
  }

  void sort() { std::sort(waiting.begin(), waiting.end()); }

private:
  struct Parcel {
    int zone = 0;
    std::unique_ptr<Parcel> below;
  };

  std::vector<int> waiting;
  std::map<int, int> perZone;
  std::unique_ptr<Parcel> top;
  int loaded = 0;
};
