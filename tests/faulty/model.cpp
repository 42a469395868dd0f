#include <unistd.h>

#include <csignal>
#include <prumo/model.hpp>

#include "fault.hpp"

namespace {

class Square {
 public:
  static prumo::Info info() {
    return {.name = "faulty-model",
            .summary = "The area of a square",
            .example = "size = \"2 m\"",
            .options = {prumo::Option::input("size", "m", "the side").required(),
                        prumo::Option::number("scale", "", "a factor")
                            .range(0, 2)
                            .fallback(has_fault("default") ? "3" : "1")}};
  }

  Square(const prumo::Node& node, prumo::Structure& structure)
      : size_(node["size"].input("m")),
        scale_(node["scale"].number()),
        area_(structure.add_output("area", "m^2")) {}

  void evaluate(const prumo::ModelCall& call) {
    if (has_fault("crash")) std::raise(SIGSEGV);
    if (has_fault("exit")) _exit(0);
    if (has_fault("third-call") && ++calls_ == 3)
      throw std::runtime_error("the third call went wrong");
    if (has_fault("drift")) scale_ += 1e-9;
    static double shared[4096];
    double* area = has_fault("static") ? shared : call.arena().take(call.count());
    for (size_t i = 0; i < call.count(); ++i) {
      const double side = call[size_][has_fault("first-point") ? 0 : i];
      if (side == 0 && has_fault("throw-on-zero")) throw std::runtime_error("no size");
      if (side == 3 && has_fault("crash-on-three")) std::raise(SIGSEGV);
      if (side == 3 && has_fault("exit-on-three")) _exit(0);
      while (side == 0 && has_fault("hang-on-zero")) pause();
      area[i] = scale_ * side * side;
    }
    if (has_fault("static")) usleep(100);
    if (has_fault("slow") && calls_++ == 0) usleep(300'000);
    call.set(area_, area);
  }

 private:
  prumo::Input size_;
  double scale_;
  uint32_t area_;
  int calls_ = 0;
};

}  // namespace

PRUMO_MODEL(Square)
