// The hidden record of a folder of results. What it lists may be deleted, so all of that must lie
// in the folder.
#include "commands/folder_record.h"

#include "folder.h"

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace saiga;
  static const Folder folder;
  folder.write(".saiga", std::string(data, data + size));
  const FolderRecord record(folder.path);
  for (const std::string &name : record.names())
    {
      // The system's calls end a name at its first null byte.
      const std::filesystem::path way =
        (folder.path / name.substr(0, name.find('\0'))).lexically_relative(folder.path);
      require(!way.empty() && *way.lexically_normal().begin() != "..", name + " is in the folder");
    }
  return 0;
}
