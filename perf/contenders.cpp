#include "perf/contenders.hpp"

#include <dlfcn.h>

#include <array>
#include <cstdlib>
#include <vector>

#include "drivers/driver.hpp"
#include "francis/francis.hpp"

/// MKL keeps its best kernels for processors that this function calls Intel's. Defining it here lets MKL use
/// them wherever they run.
extern "C" __attribute__((visibility("default"))) int mkl_serv_intel_cpu_true() {
    return 1;
}

namespace francis::perf {
namespace {

void* open_library(const std::string& path) {
    void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
    if (library == nullptr) throw Error(dlerror());
    return library;
}

/// Null if the library has no such function. SciPy's build of OpenBLAS prefixes every name.
template <class Function>
Function* find_function(void* library, const std::string& name) {
    void* found = dlsym(library, name.c_str());
    return reinterpret_cast<Function*>(found != nullptr ? found : dlsym(library, ("scipy_" + name).c_str()));
}

class Francis : public Contender {
public:
    Francis(Options options, bool in_place) : options_(std::move(options)), in_place_(in_place) {}

    void prepare(Index n, Matrix<double>& q) override {
        q = in_place_ ? Matrix<double>(n, n) : Matrix<double>();
    }

    void solve(Matrix<double>& a, Matrix<double>& q) override {
        if (in_place_) {
            stats_ = schur_in_place(a, q, options_).stats;
            return;
        }
        Schur<double> result = schur(a, options_);
        a = std::move(result.t);
        q = std::move(result.q);
        stats_ = result.stats;
    }

    [[nodiscard]] Figures figures() const override {
        return {{"balance_s", stats_.seconds.balance},
                {"hessenberg_s", stats_.seconds.hessenberg},
                {"form_q_s", stats_.seconds.form_q},
                {"qr_s", stats_.seconds.qr}};
    }

    [[nodiscard]] std::string description() const override {
        return std::string(name(stats_.instruction_set)) + (stats_.pinned ? ", pinned" : "");
    }

private:
    Options options_;
    bool in_place_;
    Statistics stats_;
};

/// One thread, with every task timed.
class FrancisCriticalPath : public Contender {
public:
    void solve(Matrix<double>& a, Matrix<double>& q) override {
        CriticalPath meter;
        Schur<double> result = Driver<double>({.threads = 1}, {.meter = &meter}).schur(a);
        figures_ = {{"work_s", meter.work()}, {"critical_path_s", meter.length()}};
        a = std::move(result.t);
        q = std::move(result.q);
    }

    [[nodiscard]] Figures figures() const override { return figures_; }
    [[nodiscard]] std::string description() const override { return "every task timed on one thread"; }

private:
    Figures figures_;
};

class EigenPeer : public Contender {
public:
    explicit EigenPeer(const std::string& path)
        : real_schur_(find_function<int(long, double*, double*)>(open_library(path), "eigen_real_schur")) {}

    void solve(Matrix<double>& a, Matrix<double>& q) override {
        if (real_schur_(a.rows(), a.data(), q.data()) != 0) throw Error("Eigen did not converge");
    }

    [[nodiscard]] std::string description() const override { return "-O3 -march=native"; }

private:
    int (*real_schur_)(long, double*, double*);
};

class LapackPeer : public Contender {
public:
    LapackPeer(const std::string& path, int threads) {
        // The libraries size their thread pools as they load.
        for (const char* variable : {"OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"}) {
            setenv(variable, std::to_string(threads).c_str(), 1);
        }
        library_ = open_library(path);
        dgees_ = find_function<Dgees>(library_, "dgees_");
        if (dgees_ == nullptr) throw Error(path + " has no dgees_");
    }

    void prepare(Index n, Matrix<double>& q) override {
        Contender::prepare(n, q);
        values_.resize(2 * std::size_t(n));
        double best_size = 0;
        call(q, q, &best_size, -1);
        work_.resize(std::size_t(best_size));
    }

    void solve(Matrix<double>& a, Matrix<double>& q) override { call(a, q, work_.data(), int(work_.size())); }

    [[nodiscard]] std::string description() const override {
        if (auto* configuration = find_function<const char*()>(library_, "openblas_get_config")) {
            return configuration();
        }
        std::array<char, 200> text{};
        if (auto* version = find_function<void(char*, int)>(library_, "MKL_Get_Version_String")) {
            version(text.data(), int(text.size()) - 1);
        }
        return text.data();
    }

private:
    using Dgees = void(const char* jobvs, const char* sort, void* select, const int* n, double* a,
                       const int* lda, int* sdim, double* wr, double* wi, double* vs, const int* ldvs,
                       double* work, const int* lwork, int* bwork, int* info, std::size_t, std::size_t);

    void call(Matrix<double>& a, Matrix<double>& q, double* work, int work_size) {
        const int n = int(a.rows());
        int selected = 0;
        int info = 0;
        dgees_("V", "N", nullptr, &n, a.data(), &n, &selected, values_.data(), values_.data() + n, q.data(),
               &n, work, &work_size, nullptr, &info, 1, 1);
        if (info != 0) throw Error("dgees returned " + std::to_string(info));
    }

    void* library_ = nullptr;
    Dgees* dgees_ = nullptr;
    std::vector<double> values_;
    std::vector<double> work_;
};

}  // namespace

std::unique_ptr<Contender> make_contender(const std::string& kind, const std::string& path, int threads) {
    if (kind == "eigen") return std::make_unique<EigenPeer>(path);
    if (kind == "lapack") return std::make_unique<LapackPeer>(path, threads);
    if (kind == "francis-critical-path") return std::make_unique<FrancisCriticalPath>();
    Options options{.threads = threads};
    if (kind == "francis-pinned") {
        options.pinning = Pinning::on;
    } else if (kind == "francis-unpinned") {
        options.pinning = Pinning::off;
    } else if (kind != "francis" && kind != "francis-in-place") {
        throw Error("unknown solver " + kind);
    }
    return std::make_unique<Francis>(options, kind == "francis-in-place");
}

}  // namespace francis::perf
