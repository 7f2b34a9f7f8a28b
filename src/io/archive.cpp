#include "io/archive.hpp"

#include <zlib.h>

#include <algorithm>

#include "francis/error.hpp"

namespace francis::io {

Archive::Archive(Input& input) : input_(input) {
    if (const auto path = input.plain_file()) {
        file_.open(*path, std::ios::binary | std::ios::ate);
        if (!file_) input.fail("cannot read the file");
        size_ = std::uint64_t(std::streamoff(file_.tellg()));
    } else {
        held_ = input.take_all();
        size_ = held_.size();
    }
}

void Archive::require(Extent extent) const {
    if (extent.offset > size_ || extent.size > size_ - extent.offset)
        input_.fail("the file is damaged or truncated");
}

std::string Archive::bytes(Extent extent) {
    require(extent);
    if (!file_.is_open()) return std::string(held_.substr(extent.offset, extent.size));
    std::string found(extent.size, '\0');
    if (!file_.seekg(std::streamoff(extent.offset)).read(found.data(), std::ssize(found)))
        input_.fail("cannot read the file");
    return found;
}

std::uint64_t Archive::number(Extent extent, bool is_big_endian) {
    return number_from(bytes(extent), is_big_endian);
}

std::uint64_t number_from(std::string_view bytes, bool is_big_endian) {
    std::uint64_t value = 0;
    for (std::size_t k = 0; k < bytes.size(); ++k)
        value = value * 256 + static_cast<unsigned char>(bytes[is_big_endian ? k : bytes.size() - 1 - k]);
    return value;
}

void Unpacker::EndStream::operator()(z_stream* stream) const {
    inflateEnd(stream);
    delete stream;
}

Unpacker::Unpacker(Archive& archive, Extent extent, Packing packing) : archive_(archive), rest_(extent) {
    archive.require(extent);
    if (packing == Packing::stored) return;
    stream_.reset(new z_stream{});
    if (inflateInit2(stream_.get(), packing == Packing::zlib ? MAX_WBITS : -MAX_WBITS) != Z_OK)
        throw OutOfMemory("out of memory");
}

void Unpacker::fetch() {
    packed_ = archive_.bytes({rest_.offset, std::min<std::uint64_t>(rest_.size, Input::piece_size)});
    rest_ = {rest_.offset + packed_.size(), rest_.size - packed_.size()};
}

std::string_view Unpacker::next_piece() {
    if (!stream_) {
        fetch();
        return packed_;
    }
    piece_.resize(Input::piece_size);
    stream_->next_out = reinterpret_cast<Bytef*>(piece_.data());
    stream_->avail_out = uInt(piece_.size());
    for (int status = Z_OK; status != Z_STREAM_END && stream_->avail_out > 0;) {
        if (stream_->avail_in == 0) {
            fetch();
            stream_->next_in = reinterpret_cast<Bytef*>(packed_.data());
            stream_->avail_in = uInt(packed_.size());
        }
        status = inflate(stream_.get(), Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END)
            archive_.input().fail("the compressed data is damaged or truncated");
    }
    return {piece_.data(), piece_.size() - stream_->avail_out};
}

}  // namespace francis::io
