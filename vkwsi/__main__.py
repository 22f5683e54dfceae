from vkwsi.cli import main

main()
