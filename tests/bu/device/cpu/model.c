#include "bu/device/cpu/model.h"

#include "tests/testing.h"

TEST(each_architecture_gets_a_name)
{
    static const char *const cases[][2] = {
        {"processor\t: 0\ncpu family\t: 25\nmodel\t\t: 1\nmodel name\t: AMD EPYC\ncpu MHz\t: 2\n",
         "AMD EPYC"},
        {"processor\t: 0\nCPU implementer\t: 0x41\nCPU architecture: 8\nCPU part\t: 0xd4f\n\n"
         "processor\t: 1\nCPU implementer\t: 0x41\nCPU part\t: 0xd03\n",
         "ARM Neoverse V2"},
        {"CPU implementer\t: 0x51\nCPU part\t: 0x801\n", "ARM, implementer 0x51, part 0x801"},
        {"processor\t: 0\ncpu\t\t: POWER9\n", "POWER9"},
        {"", "unknown CPU"}};
    for (int i = 0; i < COUNT(cases); i++) {
        char model[128];
        read_cpu_model(scratch_file(cases[i][0]), model, sizeof model);
        assert_string_equal(model, cases[i][1]);
    }
}

RUN(CASE(each_architecture_gets_a_name))
