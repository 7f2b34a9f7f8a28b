// Times each routine of the drop-in against another LAPACK, from order 2 up, in interleaved rounds.
// Prints the peer's time over ours, as a table.
#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <string>
#include <vector>

#include "base/scalar.hpp"
#include "francis/error.hpp"
#include "io/random_matrix.hpp"
#include "platform/stopwatch.hpp"

namespace francis::perf {
namespace {

constexpr std::array orders{2, 3, 4, 6, 10, 16, 30, 50, 100, 150, 200};
constexpr std::array routines{"gehrd",  "orghr",  "hseqr E N", "hseqr S I", "gees N",
                              "gees V", "geev N", "geev V",    "trsyl"};
constexpr int rounds = 9;

/// Several matrices in turn, so that the processor cannot learn the branches of one.
constexpr int matrix_count = 16;

template <class T>
class Caller {
public:
    Caller(void* library, int n)
        : library_(library), n_(n), a_(n, n), q_(n, n), tau_(n, 1), values_(n, 2), work_(lwork_, 2) {
        for (int k = 0; k < matrix_count; ++k) inputs_.push_back(io::random_matrix<T>(n, std::uint64_t(k)));
    }

    /// Replaces the inputs with what the routine starts from.
    void prepare(const std::string& routine) {
        name_ = routine.substr(0, routine.find(' '));
        if (name_ == "orghr" || name_ == "hseqr") {
            function_ = find("gehrd");
            for (Matrix<T>& a : inputs_) {
                call(&n_, &one_, &n_, a.data(), &n_, tau_.data(), work_.data(), &lwork_);
                taus_.push_back(tau_);
            }
        }
        if (name_ == "trsyl") return prepare_schur_forms();
        function_ = find(name_ == "orghr" && is_complex<T> ? "unghr" : name_);
        job_ = routine.substr(std::min(routine.size(), name_.size() + 1));
    }

    double seconds(int calls) {
        const Stopwatch watch;
        for (int k = 0; k < calls; ++k) {
            const auto input = std::size_t(k % matrix_count);
            std::copy_n(inputs_[input].data(), n_ * n_, a_.data());
            if (name_ == "trsyl") {
                Real<T> scale = 1;
                call("N", "N", &one_, &n_, &n_, inputs_[input].data(), &n_,
                     inputs_[(input + 1) % matrix_count].data(), &n_, a_.data(), &n_, &scale);
                continue;
            }
            run(name_[0] == 'o' ? taus_[input].data() : tau_.data());
        }
        return watch.seconds();
    }

private:
    void prepare_schur_forms() {
        prepare("gees N");
        for (Matrix<T>& input : inputs_) {
            a_ = input;
            run(nullptr);
            input = a_;
        }
        function_ = find(name_ = "trsyl");
    }

    void run(T* tau) {
        T* a = a_.data();
        T* q = q_.data();
        T* work = work_.data();
        T* spare = &work_(0, 1);
        const char* job = job_.c_str();
        int selected = 0;
        if (job_.empty()) return call(&n_, &one_, &n_, a, &n_, tau, work, &lwork_);
        if constexpr (is_complex<T>) {
            T* w = values_.data();
            if (name_[0] == 'h')
                return call(job, job[0] == 'S' ? "I" : "N", &n_, &one_, &n_, a, &n_, w, q, &n_, work,
                            &lwork_);
            if (name_[3] == 's')
                return call(job, "N", nullptr, &n_, a, &n_, &selected, w, q, &n_, work, &lwork_, spare,
                            nullptr);
            call("N", job, &n_, a, &n_, w, q, &n_, q, &n_, work, &lwork_, spare);
        } else {
            T* re = values_.data();
            T* im = &values_(0, 1);
            if (name_[0] == 'h')
                return call(job, job[0] == 'S' ? "I" : "N", &n_, &one_, &n_, a, &n_, re, im, q, &n_, work,
                            &lwork_);
            if (name_[3] == 's')
                return call(job, "N", nullptr, &n_, a, &n_, &selected, re, im, q, &n_, work, &lwork_,
                            nullptr);
            call("N", job, &n_, a, &n_, re, im, q, &n_, q, &n_, work, &lwork_);
        }
    }

    template <class... Arguments>
    void call(Arguments... arguments) {
        int info = 0;
        reinterpret_cast<void (*)(Arguments..., int*, std::size_t, std::size_t)>(function_)(arguments...,
                                                                                            &info, 1, 1);
        if (info != 0) throw Error(name_ + " failed");
    }

    [[nodiscard]] void* find(const std::string& routine) const {
        void* function = dlsym(library_, ((is_complex<T> ? "z" : "d") + routine + "_").c_str());
        if (function == nullptr) throw Error(dlerror());
        return function;
    }

    void* library_;
    void* function_ = nullptr;
    int n_;
    int one_ = 1;
    int lwork_ = 200 * n_ + 5000;
    std::string name_, job_;
    std::vector<Matrix<T>> inputs_, taus_;
    Matrix<T> a_, q_, tau_, values_, work_;
};

template <class T>
double median_ratio(void* ours, void* theirs, const char* routine, int n) {
    Caller<T> our_caller(ours, n);
    Caller<T> their_caller(theirs, n);
    our_caller.prepare(routine);
    their_caller.prepare(routine);
    const int calls = std::clamp(400'000 / (n * n * n), 2, 2000);
    std::array<double, rounds> ratios{};
    for (double& ratio : ratios) ratio = their_caller.seconds(calls) / our_caller.seconds(calls);
    std::ranges::sort(ratios);
    return ratios[rounds / 2];
}

template <class T>
void print_rows(void* ours, void* theirs, const std::string& filter) {
    for (const char* routine : routines) {
        if (std::string(routine).find(filter) == std::string::npos) continue;
        std::printf("| %c%-9s |", is_complex<T> ? 'z' : 'd', routine);
        for (const int n : orders) std::printf(" %4.1f |", median_ratio<T>(ours, theirs, routine, n));
        std::printf("\n");
    }
}

void* open_library(const char* path) {
    void* library = dlopen(path, RTLD_NOW);
    if (library == nullptr) throw Error(dlerror());
    return library;
}

}  // namespace
}  // namespace francis::perf

int main(int count, char** arguments) try {
    using namespace francis::perf;
    if (count != 3 && count != 4)
        throw francis::Error("usage: francis-drop-in-bench DROP_IN OTHER_LAPACK [PART_OF_A_NAME]");
    const std::string filter = count == 4 ? arguments[3] : "";
    void* ours = open_library(arguments[1]);
    void* theirs = open_library(arguments[2]);
    std::printf("| order      |");
    for (const int n : orders) std::printf(" %4d |", n);
    std::printf("\n");
    print_rows<double>(ours, theirs, filter);
    print_rows<std::complex<double>>(ours, theirs, filter);
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
