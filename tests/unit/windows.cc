#include <saiga/analytic/near_pulses.h>
#include <saiga/analytic/pulse_tree.h>
#include <saiga/base/lru_cache.h>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    const Material metal;
    const Laser    laser{100, 1, 0.5, 3e-5, 1e-5};

    /// Strokes of any length and power in a square millimetre, with pauses between some.
    ScanPath
    scribble(Dice &dice)
    {
      ScanPath    path;
      PathBuilder pen(path.beams.emplace_back(Beam{{}, "the scribble"}), Vec3());
      for (int stroke = 0; stroke < 30; ++stroke)
        {
          pen.go_at_speed(
            {dice.real(0, 1e-3), dice.real(0, 1e-3)}, dice.real(0.5, 3), dice.real(50, 200));
          if (dice.real(0, 1) < 0.3)
            pen.wait(dice.real(0, 1e-3));
        }
      return path;
    }

    std::vector<Pulse>
    all_pulses(const ScanPath &path)
    {
      std::vector<Pulse> pulses;
      for (PulseStream stream(path, laser); stream.next_time() < infinity;)
        pulses.push_back(stream.take());
      return pulses;
    }
  } // namespace

  TEST(PulseTrains, HoldTheStreamsPulsesHoweverTimeIsCut)
  {
    Dice                     dice;
    const ScanPath           path     = scribble(dice);
    const std::vector<Pulse> expected = all_pulses(path);
    const PulseTrains        trains(path, laser);
    std::size_t              next = 0;
    for (double start = 0, end = 0; start <= expected.back().time; start = end)
      for (const PulseTrain &train : trains.during(start, end = start + dice.real(0, 7e-4)))
        for (std::int64_t i = 0; i < train.count; ++i, ++next)
          {
            const Pulse found = train[double(i)];
            ASSERT_NEAR(found.time, expected.at(next).time, 1e-14);
            ASSERT_NEAR(found.energy, expected[next].energy, 1e-12);
            ASSERT_LT(norm(found.position - expected[next].position), 1e-13);
          }
    EXPECT_EQ(next, expected.size());
  }

  TEST(PulseTree, GivesTheFieldOfAllPulsesFromFew)
  {
    Dice                     dice;
    const ScanPath           path   = scribble(dice);
    const std::vector<Pulse> pulses = all_pulses(path);
    const PulseSum           exact(pulses, metal);
    for (int trial = 0; trial < 40; ++trial)
      {
        // Two Gauss points err with the fourth power of the length that they stand for.
        const double    length = trial % 2 == 0 ? 1.5 : 0.75;
        const PulseTree tree(PulseTrains(path, laser).during(0, 1), metal, length);
        const Vec3      point{dice.real(0, 1e-3), dice.real(0, 1e-3), -dice.real(0, 1e-4)};
        const double    time         = dice.real(0.5, 1.2) * pulses.back().time,
                     value           = exact.at(point, time).value;
        const std::vector<Pulse> few = tree.pulses_near({point, point}, time, time, infinity);
        EXPECT_NEAR(
          PulseSum(few, metal).at(point, time).value, value, 1e-3 * std::pow(length, 4) * value);
        EXPECT_LT(few.size(), pulses.size() / (2 * length));
      }
  }

  TEST(NearPulses, AgreeWithTheSumInDoublePrecisionEvenHoursIntoABuild)
  {
    Dice               dice;
    const Vec3         far{0.2, 0.1, 0.05};
    std::vector<Pulse> pulses(45);
    for (Pulse &pulse : pulses)
      pulse = {8000 + dice.real(0, 1e-3), far + 1e-4 * dice.point(), dice.real(1e-4, 1e-3), 2e-5};
    pulses[0].time = 8001;
    const PulseSum   exact(pulses, metal);
    const NearPulses near(pulses, metal, far, infinity);
    for (const Pulse &pulse : pulses)
      {
        const Vec3   point    = pulse.position + 1e-5 * dice.point();
        const Sample expected = exact.at(point, pulse.time),
                     found    = near.sum(point, pulse.time, pulse.time, true);
        EXPECT_NEAR(found.value, expected.value, 1e-5 * expected.value);
        EXPECT_LT(norm(found.gradient - expected.gradient), expected.value);
        EXPECT_NEAR(
          near.sum(point, pulse.time, pulse.time, false).rate, expected.rate, 10 * expected.value);
      }
  }

  TEST(LRUCache, ForgetsWhatWasUsedLongestAgo)
  {
    const LRUCache<int> memo(1e5);
    int                 made = 0;
    const auto          get  = [&](const int key) {
      return *memo.get(
        {key, 0, 0},
        [&] {
          ++made;
          return 2 * key;
        },
        [](int) { return 1e4; });
    };
    for (int key = 1; key <= 100; ++key)
      EXPECT_EQ(get(key) + get(0), 2 * key);
    EXPECT_EQ(made, 101);
    EXPECT_EQ(get(1), 2);
    EXPECT_EQ(made, 102);
  }
} // namespace saiga
