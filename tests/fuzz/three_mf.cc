// 3MF files, up to their slices. A checksum would stop any change within an archive, so an input
// that is none gives the members as text, with a '~' between them.
#include <saiga/base/text/strings.h>

#include <zip.h>

#include "solid_promises.h"

namespace saiga
{
  namespace
  {
    std::string
    archive_of(const std::string &text)
    {
      const std::array names{"_rels/.rels", "a.model", "b.model", "Metadata/model_settings.config"};
      std::vector<std::string_view> members = split(text, '~');
      members.insert(members.begin(), R"(<R><R Type="/3dmodel" Target="/a.model"/></R>)");

      zip_source_t *const buffer  = zip_source_buffer_create(nullptr, 0, 0, nullptr);
      zip_t *const        archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
      zip_source_keep(buffer);
      for (std::size_t m = 0; m < std::min(members.size(), names.size()); ++m)
        {
          zip_file_add(archive,
                       names[m],
                       zip_source_buffer(archive, members[m].data(), members[m].size(), 0),
                       0);
          zip_set_file_compression(archive, m, ZIP_CM_STORE, 0);
        }
      zip_stat_t written{};
      require(zip_close(archive) == 0 && zip_source_stat(buffer, &written) == 0 &&
                zip_source_open(buffer) == 0,
              "the archive is written");
      std::string bytes(written.size, '\0');
      zip_source_read(buffer, bytes.data(), bytes.size());
      zip_source_close(buffer);
      zip_source_free(buffer);
      return bytes;
    }
  } // namespace
} // namespace saiga

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace saiga;
  const std::string bytes(data, data + size);
  is_accepted([&] {
    require_sound_slices(read_3mf(looks_like_3mf(bytes) ? bytes : archive_of(bytes), "input"));
  });
  return 0;
}
